//! Runs the script and the settings file of `docs/nightly.md`, with a stand-in for Ordergroove.
#![cfg(unix)]

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

use crate::records::{ids, imported, ndjson, with};
use crate::support::{AS_OF, Run, Sandbox, project_path};

/// Enough customers that one rejection stays under the guards.
const CUSTOMERS: u32 = 30;

/// The old platform's data. Customer `n` is `70n` in the store, and starts with subscription `n`.
struct Export {
    /// Each subscription's ID and customer.
    subscriptions: Vec<(u32, u32)>,
    /// The customer whose state is misspelt.
    faulty: Option<u32>,
}

impl Export {
    fn new() -> Self {
        Self { subscriptions: (1..=CUSTOMERS).map(|n| (n, n)).collect(), faulty: None }
    }

    fn write(&self, job: &Sandbox) {
        let mut customers =
            "id,external_customer_id,email,first_name,last_name,stripe_customer_token\n".to_owned();
        let mut addresses =
            "id,customer_id,first_name,last_name,address1,city,province,zip,country\n".to_owned();
        for n in 1..=CUSTOMERS {
            let state = if self.faulty == Some(n) { "Nowhere" } else { "MA" };
            customers += &format!("{n},70{n},ada{n}@example.org,Ada,Sample,cus_T{n}\n");
            addresses += &format!("{n},{n},Ada,Sample,{n} Harbour Way,Boston,{state},02110,US\n");
        }
        let mut subscriptions =
            "id,customer_id,address_id,status,external_variant_id,price,quantity,\
            order_interval_unit,order_interval_frequency,charge_interval_frequency,\
            next_charge_scheduled_at,presentment_currency\n"
                .to_owned();
        for (id, n) in &self.subscriptions {
            subscriptions +=
                &format!("{id},{n},{n},ACTIVE,4{id},18.90,1,week,4,4,2027-01-15,USD\n");
        }
        job.write("export/customers.csv", customers);
        job.write("export/addresses.csv", addresses);
        job.write("export/subscriptions.csv", subscriptions);
    }
}

struct Job(Sandbox);

impl Job {
    fn new() -> Self {
        let page = fs::read_to_string(project_path("docs/nightly.md")).unwrap();
        let (_, rest) = page.split_once("```toml\n").unwrap();
        let (settings, _) = rest.split_once("```").unwrap();
        let folder = Sandbox::new();
        folder.write("job.toml", format!("{settings}as_of = \"{AS_OF}\"\n"));
        Self(folder)
    }

    fn night(&self, export: &Export) -> Run {
        export.write(&self.0);
        let binaries = Path::new(env!("CARGO_BIN_EXE_regroove")).parent().unwrap();
        let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
        let mut script = Command::new("sh");
        script.arg(project_path("docs/nightly.sh")).arg(self.0.path(""));
        Run::of(script.env_clear().env("PATH", path))
    }

    fn offer(&self, number: u32) -> Vec<Value> {
        self.0.records(&format!("offers/{number:04}.ndjson"))
    }

    fn offered(&self, number: u32) -> Vec<String> {
        ids(&self.offer(number), "subscriptions")
    }

    fn offers(&self) -> usize {
        fs::read_dir(self.0.path("offers")).unwrap().count()
    }

    fn save_results(&self, number: u32, success: &[Value], errors: &[Value]) {
        self.0.write(&format!("returned/{number:04}.success.ndjson"), ndjson(success));
        self.0.write(&format!("returned/{number:04}.errors.ndjson"), ndjson(errors));
    }

    fn import(&self, number: u32) {
        let success: Vec<_> = self.offer(number).into_iter().map(imported).collect();
        self.save_results(number, &success, &[]);
    }

    fn changes(&self) -> String {
        self.0.read("out/changes.txt")
    }
}

#[test]
fn in_four_nights_no_subscription_is_offered_twice() {
    let (job, mut export) = (Job::new(), Export::new());
    job.night(&export).exits(0).says("offers/0001.ndjson");
    job.import(1);

    // Customer 1 adds a subscription, and the address of customer 2, who is imported, goes bad.
    export.subscriptions.push((101, 1));
    export.faulty = Some(2);
    job.night(&export).exits(0).says("1 rejected, 1 new.");
    assert_eq!(job.offered(2), ["701/101"]);
    assert_eq!(job.offer(2)[0]["customer"]["id"], "og-701");
    assert!(job.changes().contains("customer 702") && !job.changes().contains("gone"));
    job.import(2);

    // Mended, customer 2 is back in the output after a night away.
    export.faulty = None;
    job.night(&export).exits(0).says("No subscription differs");
    assert_eq!(job.offers(), 2);

    export.subscriptions.push((102, 2));
    job.night(&export).exits(0);
    assert_eq!(job.offered(3), ["702/102"]);

    let mut offered: Vec<_> = (1..=3).flat_map(|number| job.offered(number)).collect();
    let mut all: Vec<_> =
        export.subscriptions.iter().map(|(id, n)| format!("70{n}/{id}")).collect();
    offered.sort();
    all.sort();
    assert_eq!(offered, all);
}

#[test]
fn nothing_is_offered_until_the_last_offer_is_accounted_for() {
    let (job, mut export) = (Job::new(), Export::new());
    job.night(&export).exits(0);
    export.subscriptions.push((101, 1));
    job.night(&export).exits(4).says("no returned/0001.success.ndjson");

    let success: Vec<_> = job.offer(1).into_iter().map(imported).collect();
    job.save_results(1, &success[1..], &[]);
    job.night(&export).exits(4).says("download them again");
    let whole = ndjson(&success);
    job.0.write("returned/0001.success.ndjson", &whole[..whole.len() - 20]);
    job.night(&export).exits(2).says("line-not-json");
    assert_eq!(job.offers(), 1);

    job.import(1);
    job.night(&export).exits(0);
    assert_eq!(job.offered(2), ["701/101"]);
}

#[test]
fn after_a_partial_import_only_what_failed_is_offered_again() {
    let (job, mut export) = (Job::new(), Export::new());
    export.subscriptions = vec![(1, 1), (2, 1)];
    job.night(&export).exits(0);
    let timeout = [
        ("/errors", json!(["Subscriptions validation errors"])),
        ("/subscriptions/1/public_id", Value::Null),
        ("/subscriptions/1/error", json!("Timeout occurred while making a request")),
    ];
    job.save_results(1, &[], &[with(imported(job.offer(1).remove(0)), &timeout)]);
    job.night(&export).exits(0);
    assert_eq!(job.offered(2), ["701/2"]);
}

#[test]
fn a_held_subscription_goes_once_its_customer_is_allowed() {
    let (job, mut export) = (Job::new(), Export::new());
    job.night(&export).exits(0);
    job.import(1);
    export.subscriptions[0] = (101, 1);
    export.subscriptions[1] = (102, 2);
    job.night(&export).exits(0).says("2 gone, 2 held.");
    assert_eq!(job.offers(), 1);

    job.0.write("allowed.txt", "999\r\n702\r\n");
    job.night(&export).exits(0);
    assert_eq!(job.offered(2), ["702/102"]);
    assert!(!job.0.path("allowed.txt").exists());
}

#[test]
fn an_export_that_was_cut_off_trips_a_guard() {
    let (job, mut export) = (Job::new(), Export::new());
    job.night(&export).exits(0);
    job.import(1);
    let before = job.0.read("out/migration.ndjson");
    export.subscriptions.truncate(20);
    job.night(&export).exits(3).says("--max-shrink");
    assert_eq!(job.0.read("out/migration.ndjson"), before);
}
