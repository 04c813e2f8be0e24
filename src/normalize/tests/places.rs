use super::{check, check_all, shown};
use crate::normalize::Outcome;
use crate::normalize::place::{self, Country};
use crate::normalize::postcode::postcode;

fn country(text: &str) -> Outcome<String> {
    shown(place::country(text), |place| match place.state {
        Some(state) => format!("{}/{state}", place.country.code),
        None => place.country.code.to_owned(),
    })
}

fn listed(code: &str) -> &'static Country {
    Country::by_code(code).unwrap()
}

fn rows(table: &str) -> impl Iterator<Item = Vec<&str>> {
    table.lines().skip(1).map(|line| line.split('\t').collect())
}

#[test]
fn a_country_has_many_names() {
    check_all(
        country,
        "US",
        &["us", "USA", "U.S.", "U.S.A.", "united states of america", "Etats-Unis"],
    );
    check_all(country, "GB", &["UK", "GBR", "Scotland", "UNITED KINGDOM"]);
    check_all(country, "US/VI", &["VI", "U.S. Virgin Islands"]);
    check(
        country,
        &[
            ("Holland", "NL"),
            ("Deutschland", "DE"),
            ("Osterreich", "AT"),
            ("日本", "JP"),
            ("Côte d’Ivoire", "CI"),
            ("Turkiye", "TR"),
            ("St Kitts & Nevis", "KN"),
            ("NA", "NA"),
            ("Kosovo", "XK"),
            ("Puerto Rico", "PR"),
            ("American Samoa", "US/AS"),
        ],
    );
    check_all(
        country,
        "[country-unknown]",
        &["Atlantis", "N/A", "n.a.", "EU", "Congo", "Korea", "Virgin Islands", "AQ", "-"],
    );
}

#[test]
fn a_state_is_found_within_its_country() {
    for (country, text, expected) in [
        ("US", "new york", "NY"),
        ("US", "N.Y.", "NY"),
        ("US", "us-ny", "NY"),
        ("US", "Washington", "WA"),
        ("US", "Washington, D.C.", "DC"),
        ("US", "Armed Forces Europe", "AE"),
        ("CA", "Québec", "QC"),
        ("AU", "WA", "WA"),
        ("JP", "Tokyo", "JP-13"),
        ("JP", "JP13", "JP-13"),
        ("JP", "Kōchi", "JP-39"),
        ("CN", "Beijing", "11"),
        ("CN", "CN-SH", "31"),
        ("AE", "Dubai", "DU"),
        ("HK", "KL", "Kowloon"),
        ("IN", "TS", "TG"),
        ("IT", "Milan", "MI"),
        ("MX", "Q ROO", "ROO"),
        ("FR", "75", "FR-75"),
        ("IE", "County Cork", "CO"),
        ("TR", "ISTANBUL", "34"),
        ("KR", "Seoul", "11"),
        // WooCommerce numbers China's provinces in its own way: its CN11 is not Beijing.
        ("CN", "CN11", "[state-unknown]"),
        ("US", "Ontario", "[state-unknown]"),
        ("US", "CA-NT", "[state-unknown]"),
        ("US", "Massachusets", "[state-unknown]"),
        ("FR", "Provence", "[state-dropped]"),
        ("CO", "Antioquia", "Antioquia"),
        ("GB", "England", ""),
        ("US", "", ""),
    ] {
        check(|text| place::state(listed(country), text), &[(text, expected)]);
    }
}

#[test]
fn a_misspelling_gets_a_suggestion() {
    let flaw = place::state(listed("US"), "Massachusets").flaw.unwrap();
    assert_eq!(flaw.message, "\"Massachusets\" is not a state of the United States");
    assert_eq!(flaw.hint(), "did you mean \"Massachusetts\" (MA)?");
    let flaw = place::country("Untied States").flaw.unwrap();
    assert_eq!(flaw.hint(), "did you mean \"United States\" (US)?");
}

/// A trailing dot takes a name past the exact lookup, so this finds two names that fold into one.
#[test]
fn every_name_in_the_tables_leads_to_its_own_row() {
    let countries = rows(include_str!("../../../data/countries.tsv")).map(|row| row[..2].to_vec());
    for row in countries.chain(rows(include_str!("../../../data/country-aliases.tsv"))) {
        for name in &row {
            let place = place::country(&format!("{name}.")).value;
            let found = place.map(|place| place.state.unwrap_or(place.country.code));
            let is_unlisted = found.is_none() && Country::by_code(row[0]).is_none();
            assert!(found == Some(row[0]) || is_unlisted, "{name}: {found:?}");
        }
    }
    let regions = rows(include_str!("../../../data/regions.tsv"));
    for row in regions.chain(rows(include_str!("../../../data/region-aliases.tsv"))) {
        assert!(listed(row[0]).lists_region(row[1]));
        for name in &row[1..] {
            let dotted = format!("{name}.");
            assert_eq!(place::state(listed(row[0]), &dotted).value, Some(row[1]), "{name}");
        }
    }
}

#[test]
fn postcodes_are_kept_or_get_their_zeros_back() {
    for (country, state, text, expected) in [
        ("US", "MA", "'02110", "02110"),
        ("US", "TX", "78701-1234", "78701-1234"),
        ("US", "TX", "78701.0", "78701"),
        ("US", "MA", "2110", "02110 [zip-zeros-restored]"),
        ("US", "MA", "2110-1234", "02110-1234 [zip-zeros-restored]"),
        ("US", "VI", "802", "00802 [zip-zeros-restored]"),
        ("US", "NY", "6390", "06390 [zip-zeros-restored]"),
        ("PR", "", "901", "00901 [zip-zeros-restored]"),
        ("US", "TX", "7870", "[zip-too-short]"),
        ("US", "", "2110", "[zip-too-short]"),
        ("US", "TX", "H2X 1B1", "H2X 1B1 [postcode-unusual]"),
        ("CA", "QC", "h2x1b1", "h2x1b1"),
        ("GB", "", "N1 9AP", "N1 9AP"),
        ("GB", "", "SW1A 1AA", "SW1A 1AA"),
        ("JP", "", "100-0001", "100-0001"),
        ("DE", "", "1067", "1067 [postcode-unusual]"),
        ("NA", "", "anything", "anything"),
    ] {
        let state = Some(state).filter(|state| !state.is_empty());
        check(|text| postcode(listed(country), state, text), &[(text, expected)]);
    }
}
