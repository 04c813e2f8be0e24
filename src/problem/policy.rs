//! `--allow`, `--deny` and `--strict`.

use anyhow::{Result, bail};

use super::{Class, Code, Severity, nearest};

/// Decides the severity of each code in one run.
#[derive(Clone, Debug, Default)]
pub struct Policy {
    allowed: Vec<&'static Code>,
    denied: Vec<&'static Code>,
    strict: bool,
}

impl Policy {
    pub fn new(
        known: &[&'static Code],
        allow: &[String],
        deny: &[String],
        strict: bool,
    ) -> Result<Self> {
        let mut policy = Self { strict, ..Self::default() };
        for name in allow {
            let code = find(known, "--allow", name)?;
            if code.class == Class::Error {
                bail!(
                    "--allow {name}: this error cannot be allowed, as the result would be wrong or refused\nhint: {}",
                    code.remedy
                );
            }
            policy.allowed.push(code);
        }
        for name in deny {
            let code = find(known, "--deny", name)?;
            if code.class == Class::Skip {
                bail!(
                    "--deny {name}: this is a skip, and only a warning can be raised to an error"
                );
            }
            if policy.allowed.contains(&code) {
                bail!("{name} is both allowed and denied\nhint: keep one of --allow and --deny");
            }
            policy.denied.push(code);
        }
        Ok(policy)
    }

    pub fn allow(&mut self, code: &'static Code) {
        self.allowed.push(code);
    }

    /// A code that is allowed by name stays a warning under `--strict`.
    pub fn severity(&self, code: &'static Code) -> Severity {
        match code.class {
            Class::Error => Severity::Error,
            Class::Skip => Severity::Skip,
            _ if self.denied.contains(&code) => Severity::Error,
            _ if self.allowed.contains(&code) => Severity::Warning,
            Class::Warning if !self.strict => Severity::Warning,
            Class::Warning | Class::Policy => Severity::Error,
        }
    }

    pub fn is_error(&self, code: &'static Code) -> bool {
        self.severity(code) == Severity::Error
    }
}

fn find(known: &[&'static Code], flag: &str, name: &str) -> Result<&'static Code> {
    if let Some(code) = known.iter().find(|code| code.name == name) {
        return Ok(code);
    }
    match nearest(name, known.iter().map(|code| code.name)) {
        Some(near) => bail!("{flag} {name}: no problem has this code\nhint: did you mean {near}?"),
        None => bail!(
            "{flag} {name}: no problem has this code\nhint: codes stand in brackets in the summary, as in error[past-date]"
        ),
    }
}
