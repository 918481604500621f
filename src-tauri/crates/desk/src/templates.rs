use serde::Serialize;
use tgm_model::template::{self, Template};
use tgm_model::{Failure, check_name};

use crate::Desk;

#[derive(Debug, Serialize, specta::Type)]
#[serde(rename_all = "camelCase")]
pub struct Templates {
    pub built_in: Vec<Template>,
    pub saved: Vec<Template>,
}

impl Desk {
    pub fn templates(&self, resource_names: &[String]) -> Templates {
        Templates {
            built_in: template::built_in(resource_names),
            saved: self.settings.read(|settings| settings.templates.clone()),
        }
    }

    pub async fn save_template(&self, mut template: Template) -> Result<(), Failure> {
        template.name = check_name(&template.name)?.to_owned();
        template
            .permissions
            .retain(|permission| !permission.actions().is_empty());
        if template.permissions.is_empty() {
            return Err(Failure::invalid(
                "permissions",
                "Tick at least one permission first",
            ));
        }
        let Templates { built_in, saved } = self.templates(&[]);
        if built_in
            .iter()
            .chain(&saved)
            .any(|other| other.name == template.name)
        {
            return Err(Failure::invalid(
                "name",
                "There is already a template with this name",
            ));
        }
        self.settings
            .update(|settings| settings.templates.push(template))
            .await
    }

    pub async fn delete_template(&self, name: &str) -> Result<(), Failure> {
        self.settings
            .update(|settings| settings.templates.retain(|template| template.name != name))
            .await
    }
}
