//! From names to a method, refusing what cannot work before anything runs.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use triplab_core::{
    Algorithm, Backend, Description, Effect, Error, Extension, Formulation, Implementation, Instance, Kind,
    Model, Options, Result,
};
use triplab_record::SearchSettings;

use crate::assembly::Assembly;
use crate::fit;

const DEFAULT_BACKEND: &str = "highs";
const NO_START: &str = "none";

/// A method as a user names it. Its fields are fixed: what a method gains goes in [`SearchSettings`].
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct MethodSpec {
    /// An algorithm or a formulation.
    pub uses: String,
    /// Its extensions, in any order.
    pub with: Vec<String>,
    /// A formulation's backend. Default: `highs`.
    pub backend: Option<String>,
    /// The algorithm that gives the start, or `none`. Default: the one that `uses` asks for.
    pub start: Option<String>,
    /// Options by plugin. Naming a plugin that is no part of the method is an error.
    pub set: BTreeMap<String, Options>,
}

/// One plugin of a method.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Part {
    /// Its kind.
    pub kind: Kind,
    /// What it says about itself.
    pub description: Description,
    /// Its options, defaults included.
    pub options: Options,
}

/// A plugin with its options.
pub(crate) struct Configured<T: ?Sized> {
    pub plugin: Arc<T>,
    pub part: Part,
}

impl<T: ?Sized> Configured<T> {
    pub fn name(&self) -> &str {
        &self.part.description.name
    }

    /// Calls the plugin with its options, and names it in any error.
    pub fn call<R>(&self, call: impl FnOnce(&T, &Options) -> Result<R>) -> Result<R> {
        call(&self.plugin, &self.part.options).map_err(|error| blame(self.name(), error))
    }
}

pub(crate) fn blame(name: &str, error: Error) -> Error {
    if error.message.starts_with(name) { error } else { error.about(name) }
}

pub(crate) struct Milp {
    pub formulation: Configured<dyn Formulation>,
    pub extensions: Vec<Configured<dyn Extension>>,
    pub backend: Configured<dyn Backend>,
}

pub(crate) struct Direct {
    pub algorithm: Configured<dyn Algorithm>,
    pub extensions: Vec<Configured<dyn Extension>>,
}

pub(crate) enum Engine {
    Algorithm(Box<Direct>),
    Milp(Box<Milp>),
}

/// Plugins that fit together, with their options checked.
pub struct Method {
    pub(crate) engine: Engine,
    pub(crate) start: Option<Configured<dyn Algorithm>>,
    pub(crate) search: SearchSettings,
}

struct Binder<'a> {
    spec: &'a MethodSpec,
    search: &'a SearchSettings,
    find: &'a dyn Fn(&str) -> Result<Implementation>,
}

/// Binds the plugin called `$name`, which has to be of the kind `$kind`.
macro_rules! bind {
    ($binder:expr, $name:expr, $kind:ident) => {
        match $binder.part($name)? {
            (Implementation::$kind(plugin), part) => Ok(Configured { plugin, part }),
            (_, part) => {
                Err(Error::input(format!("`{}` is no {}: its kind is {}", $name, Kind::$kind, part.kind)))
            }
        }
    };
}

impl Binder<'_> {
    fn part(&self, name: &str) -> Result<(Implementation, Part)> {
        let implementation = (self.find)(name)?;
        let description = implementation.plugin().describe();
        let options = description.resolve(self.spec.set.get(name).unwrap_or(&Options::default()))?;
        implementation.plugin().validate(&options).map_err(|error| blame(name, error))?;
        let kind = implementation.kind();
        Ok((implementation, Part { kind, description, options }))
    }

    /// In order of name, so that the order in a config does not change the model.
    fn extensions(&self) -> Result<Vec<Configured<dyn Extension>>> {
        let mut names: Vec<&String> = self.spec.with.iter().collect();
        names.sort();
        names.into_iter().map(|name| bind!(self, name, Extension)).collect()
    }

    fn engine(&self) -> Result<Engine> {
        let MethodSpec { uses, backend, .. } = self.spec;
        let refuse = |misfit: Option<String>| misfit.map_or(Ok(()), |why| Err(Error::input(why)));
        refuse(fit::of_settings(self.search))?;
        match self.part(uses)? {
            (Implementation::Algorithm(_), _) if backend.is_some() => {
                Err(Error::input(format!("`{uses}` is an algorithm, so it takes no backend")))
            }
            (Implementation::Algorithm(plugin), part) => {
                let extensions = self.extensions()?;
                refuse(fit::of_algorithm(&part.description, &descriptions(&extensions), self.search))?;
                let algorithm = Configured { plugin, part };
                Ok(Engine::Algorithm(Box::new(Direct { algorithm, extensions })))
            }
            (Implementation::Formulation(plugin), part) => {
                let extensions = self.extensions()?;
                let backend = bind!(self, backend.as_deref().unwrap_or(DEFAULT_BACKEND), Backend)?;
                let solver = &backend.part.description;
                refuse(fit::of_model(&part.description, &descriptions(&extensions), solver, self.search))?;
                let formulation = Configured { plugin, part };
                Ok(Engine::Milp(Box::new(Milp { formulation, extensions, backend })))
            }
            (_, part) => Err(Error::input(format!(
                "`{uses}` is no algorithm or formulation: its kind is {}",
                part.kind
            ))),
        }
    }
}

fn descriptions(extensions: &[Configured<dyn Extension>]) -> Vec<&Description> {
    extensions.iter().map(|extension| &extension.part.description).collect()
}

impl Method {
    /// Looks the plugins up with `find`, and checks their options and that they fit together.
    pub fn resolve(spec: &MethodSpec, find: &dyn Fn(&str) -> Result<Implementation>) -> Result<Self> {
        Self::resolve_with(spec, &SearchSettings::default(), find)
    }

    /// The same, for a method whose search is not the default one.
    pub fn resolve_with(
        spec: &MethodSpec,
        search: &SearchSettings,
        find: &dyn Fn(&str) -> Result<Implementation>,
    ) -> Result<Self> {
        let binder = Binder { spec, search, find };
        let mut method = Self { engine: binder.engine()?, start: None, search: search.clone() };
        let default = method.parts()[0].description.default_start.clone();
        if let Some(name) = spec.start.as_ref().or(default.as_ref()).filter(|name| *name != NO_START) {
            method.start = Some(bind!(binder, name, Algorithm)?);
        }
        let names: Vec<&str> = method.parts().iter().map(|part| part.description.name.as_str()).collect();
        if let Some(stray) = spec.set.keys().find(|name| !names.contains(&name.as_str())) {
            let names = names.join(", ");
            return Err(Error::input(format!(
                "an option is set for `{stray}`, but this method uses {names}"
            )));
        }
        Ok(method)
    }

    /// The algorithm or formulation, then its extensions in order of name, its backend and its start.
    pub fn parts(&self) -> Vec<&Part> {
        let (first, backend) = match &self.engine {
            Engine::Algorithm(direct) => (&direct.algorithm.part, None),
            Engine::Milp(milp) => (&milp.formulation.part, Some(&milp.backend.part)),
        };
        let mut parts = vec![first];
        parts.extend(self.extensions().iter().map(|extension| &extension.part));
        parts.extend(backend);
        parts.extend(self.start.iter().map(|start| &start.part));
        parts
    }

    /// How its search is conducted.
    pub fn search(&self) -> &SearchSettings {
        &self.search
    }

    /// Whether its claims rest on a solver or on a plugin's rows, so that the host should try to refute them.
    pub fn is_audited(&self) -> bool {
        let has_rows = matches!(self.engine, Engine::Milp(_)) || !self.extensions().is_empty();
        has_rows && !self.search.no_audit && !self.has_restriction()
    }

    pub(crate) fn has_restriction(&self) -> bool {
        descriptions(self.extensions()).iter().any(|extension| extension.effect == Effect::Restriction)
    }

    fn extensions(&self) -> &[Configured<dyn Extension>] {
        match &self.engine {
            Engine::Algorithm(direct) => &direct.extensions,
            Engine::Milp(milp) => &milp.extensions,
        }
    }

    /// Refuses, without solving, an instance that a part does not support or that its options do not suit.
    pub fn admit(&self, instance: &Instance) -> Result<()> {
        for part in self.parts().into_iter().filter(|part| part.kind != Kind::Backend) {
            part.description.admit(instance)?;
        }
        if let Engine::Milp(milp) = &self.engine {
            milp.formulation.call(|formulation, options| formulation.admit(instance, options))?;
        }
        for extension in self.extensions() {
            extension.call(|extension, options| extension.admit(instance, options))?;
        }
        Ok(())
    }

    /// The model with its extensions applied, in the instance's units, with no row that comes on demand. An algorithm has none.
    pub fn model(&self, instance: &Instance) -> Result<Model> {
        match &self.engine {
            Engine::Milp(milp) => {
                self.admit(instance)?;
                Ok(Assembly::new(milp, instance)?.0.model)
            }
            Engine::Algorithm(direct) => Err(Error::input(format!(
                "`{}` is an algorithm, so it has no model",
                direct.algorithm.name()
            ))),
        }
    }
}
