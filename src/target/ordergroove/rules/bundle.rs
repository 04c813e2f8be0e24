//! The components of both kinds of bundle.

use super::index::Index;
use super::judge::{Judge, NO_WHITESPACE, is_blank};
use super::{codes, forms};
use crate::json::Json;

const LEGACY: &str = "components";
const MULTI_ITEM: &str = "multi_item_bundle_components";

impl<'a> Judge<'_, 'a> {
    /// A legacy bundle has no quantities, so it may list a product several times.
    pub fn legacy_bundle(&mut self, components: Json<'a>) {
        for &component in self.components(LEGACY, components) {
            let wrapped = matches!(component, Json::Object(_));
            self.component_product(
                LEGACY,
                if wrapped { component.get("product") } else { component },
            );
        }
    }

    pub fn bundle(&mut self, components: Json<'a>) {
        let components = self.components(MULTI_ITEM, components);
        let by_product = Index::new(components, |component| component.get("product"));
        for (at, &component) in components.iter().enumerate() {
            if !matches!(component, Json::Object(_)) {
                self.mistyped(
                    MULTI_ITEM,
                    component,
                    "Expecting objects with a product and a quantity",
                );
                continue;
            }
            let product = component.get("product");
            if product.text().is_some() && by_product.earlier_twin(at).is_some() {
                self.component_fault(MULTI_ITEM, product, "Product is in more than one component");
            } else {
                self.component_product(MULTI_ITEM, product);
            }
            match component.get("quantity") {
                Json::Int(1..) | Json::Faulty(_) => {}
                Json::Absent | Json::Null => {
                    self.component_fault(MULTI_ITEM, product, "Quantity is required")
                }
                _ => self.component_fault(
                    MULTI_ITEM,
                    product,
                    "Quantity should be a positive integer",
                ),
            }
        }
    }

    fn components(&mut self, field: &'static str, value: Json<'a>) -> &'a [Json<'a>] {
        if !matches!(value, Json::List(_) | Json::Absent | Json::Null) {
            self.mistyped(field, value, "Expecting a list");
        }
        value.items()
    }

    fn component_product(&mut self, field: &'static str, product: Json) {
        match product {
            _ if is_blank(product) => {
                self.report(field, codes::COMPONENT_FORMAT, "Product is required")
            }
            Json::Text(id) if forms::has_whitespace(id) => {
                self.component_fault(field, product, NO_WHITESPACE)
            }
            Json::Text(id) => self.product(field, id),
            Json::Faulty(_) => {}
            _ => self.component_fault(field, product, "Product should be a string"),
        }
    }

    #[cold]
    fn component_fault(&mut self, field: &'static str, product: Json, fault: &str) {
        let message = match product {
            Json::Text(id) | Json::Faulty(id) | Json::Number(id) => {
                format!("Product {id}: {fault}")
            }
            Json::Int(id) => format!("Product {id}: {fault}"),
            _ => fault.to_owned(),
        };
        self.report(field, codes::COMPONENT_FORMAT, &message);
    }
}
