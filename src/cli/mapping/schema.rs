//! The JSON Schema of mapping files: the file's types, the targets' fields and the flags.

use clap::{Arg, ArgAction, CommandFactory, ValueEnum};
use schemars::Schema;
use schemars::generate::SchemaSettings;
use schemars::transform::RecursiveTransform;
use serde_json::{Map, Value, json};

use crate::cli::settings::Settings;
use crate::convert;
use crate::mapping::file::{MAPPING_VERSION, MappingFile, Target};
use crate::mapping::{SectionSpec, TargetSpec};

/// No key is required, as any of them may come from a file that is extended.
pub fn schema() -> Value {
    // Draft 7 is the latest that every TOML editor reads.
    let generator =
        SchemaSettings::draft07().with_transform(RecursiveTransform(drop_null)).into_generator();
    let mut schema = generator.into_root_schema_for::<MappingFile>().to_value();
    schema["title"] = "regroove mapping".into();
    schema["properties"]["mapping_version"]["const"] = MAPPING_VERSION.into();
    for target in Target::value_variants().iter().map(|target| convert::spec(*target)) {
        for spec in target.sections {
            schema["properties"][spec.name] = section(target, spec);
        }
    }
    schema["definitions"]["Settings"] = settings();
    for place in ["/properties/settings", "/definitions/ExampleFile/properties/settings"] {
        if let Some(settings) = schema.pointer_mut(place) {
            *settings = reference("Settings", &settings["description"]);
        }
    }
    for merged in ["LookupFile", "VersionsFile", "ContinuationFile", "PackedFile"] {
        schema["definitions"][merged].as_object_mut().map(|object| object.shift_remove("required"));
    }
    schema
}

/// TOML has no null for an editor to offer.
fn drop_null(schema: &mut Schema) {
    if schema.get("default").is_some_and(Value::is_null) {
        schema.remove("default");
    }
}

fn section(target: &TargetSpec, spec: &SectionSpec) -> Value {
    let mut properties = Map::new();
    let from = json!({
        "description": "The table that bare column names belong to. Of several, the first that has a row",
        "anyOf": one_or_list(),
    });
    properties.insert("from".into(), from);
    for field in spec.fields {
        properties.insert(field.name.into(), reference("RuleFile", &field.doc.into()));
    }
    let mut description = format!("For the target {}.", target.name);
    if !spec.required.is_empty() {
        let choices = spec.required.iter().map(|choices| format!("`{}`", choices.join("` or `")));
        description += &format!(" Needs a rule for {}.", Vec::from_iter(choices).join("; "));
    }
    let mut section = closed(properties);
    section["description"] = description.into();
    section
}

fn settings() -> Value {
    let command = Settings::command();
    closed(command.get_arguments().map(|arg| (arg.get_id().to_string(), setting(arg))).collect())
}

fn setting(arg: &Arg) -> Value {
    let choices: Vec<_> =
        arg.get_possible_values().iter().map(|value| value.get_name().to_owned()).collect();
    let mut setting = match arg.get_action() {
        action if !action.takes_values() => json!({ "type": "boolean" }),
        _ if arg.get_id() == "table" => json!({ "type": ["object", "array", "string"] }),
        ArgAction::Append => json!({ "anyOf": one_or_list() }),
        _ if choices.is_empty() => json!({ "type": ["string", "number"] }),
        _ => json!({ "enum": choices }),
    };
    setting["description"] = arg.get_help().map(ToString::to_string).unwrap_or_default().into();
    setting
}

fn one_or_list() -> Value {
    json!([{ "type": "string" }, { "type": "array", "items": { "type": "string" } }])
}

/// In draft 7, whatever stands beside a bare `$ref` is ignored.
fn reference(definition: &str, description: &Value) -> Value {
    json!({ "description": description, "allOf": [{ "$ref": format!("#/definitions/{definition}") }] })
}

fn closed(properties: Map<String, Value>) -> Value {
    json!({ "type": "object", "properties": properties, "additionalProperties": false })
}
