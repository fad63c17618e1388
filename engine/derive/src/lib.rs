//! The derive macro that describes Ashlar components.

use proc_macro2::TokenStream;
use quote::quote;
use syn::ext::IdentExt;
use syn::{Attribute, Data, DataEnum, DeriveInput, Expr, Fields, FieldsNamed, Ident, Lit, LitStr, Meta};

/// Implements `Describe` for a struct with named fields or an enum without data.
///
/// The trait's documentation lists the `#[describe(...)]` attributes.
#[proc_macro_derive(Describe, attributes(describe))]
pub fn derive_describe(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let input = syn::parse_macro_input!(input as DeriveInput);
    expand(&input).unwrap_or_else(syn::Error::into_compile_error).into()
}

fn expand(input: &DeriveInput) -> syn::Result<TokenStream> {
    let name = &input.ident;
    let body = match &input.data {
        _ if !input.generics.params.is_empty() => {
            return Err(syn::Error::new_spanned(&input.generics, "a described type cannot be generic"));
        }
        Data::Struct(syn::DataStruct { fields: Fields::Named(fields), .. }) => describe_struct(input, fields)?,
        Data::Enum(data) => describe_enum(data)?,
        _ => return Err(syn::Error::new_spanned(name, "only structs with named fields and enums can be described")),
    };
    Ok(quote! {
        const _: () = {
            use ::ashlar_engine::describe as d;
            impl d::Describe for #name { #body }
        };
    })
}

fn describe_struct(input: &DeriveInput, fields: &FieldsNamed) -> syn::Result<TokenStream> {
    let (mut idents, mut keys, mut descriptions) = (Vec::new(), Vec::new(), Vec::new());
    for field in &fields.named {
        let (Some(ident), Some(refinements)) = (&field.ident, refinements(&field.attrs)?) else { continue };
        let (key, doc) = (ident.unraw().to_string(), doc_comment(&field.attrs));
        descriptions.push(quote!(d::Field::new(#key, #doc, &default.#ident) #(#refinements)*));
        idents.push(ident);
        keys.push(key);
    }
    let indices = 0..keys.len();
    let (name, doc) = (&input.ident, doc_comment(&input.attrs));
    let label = name.to_string();
    Ok(quote! {
        fn kind() -> d::Kind {
            static SHAPE: ::std::sync::LazyLock<d::Shape> = ::std::sync::LazyLock::new(|| {
                let default = <#name as ::std::default::Default>::default();
                d::Shape::new(#label, #doc, ::std::vec![#(#descriptions),*])
            });
            d::Kind::Struct(&SHAPE)
        }

        fn to_value(&self) -> d::Value {
            d::Value::Table([#((#keys, d::Describe::to_value(&self.#idents))),*].into_iter().collect())
        }

        fn assign(&mut self, value: &d::Value) -> ::std::result::Result<(), d::Error> {
            d::assign_fields(self, value)
        }

        fn get_field(&self, key: &str) -> ::std::result::Result<d::Value, d::Error> {
            match key {
                #(#keys => Ok(d::Describe::to_value(&self.#idents)),)*
                _ => Err(d::Error::unknown("field", key, [#(#keys),*])),
            }
        }

        fn set_field(&mut self, key: &str, value: &d::Value) -> ::std::result::Result<(), d::Error> {
            match key {
                #(#keys => <Self as d::Describe>::kind().fields()[#indices].assign(&mut self.#idents, value),)*
                _ => Err(d::Error::unknown("field", key, [#(#keys),*])),
            }
        }
    })
}

fn describe_enum(data: &DataEnum) -> syn::Result<TokenStream> {
    if let Some(variant) = data.variants.iter().find(|variant| !matches!(variant.fields, Fields::Unit)) {
        return Err(syn::Error::new_spanned(variant, "a described enum cannot carry data"));
    }
    let idents: Vec<_> = data.variants.iter().map(|variant| &variant.ident).collect();
    let keys: Vec<_> = idents.iter().map(|ident| snake_case(&ident.to_string())).collect();
    let docs = data.variants.iter().map(|variant| doc_comment(&variant.attrs));
    Ok(quote! {
        fn kind() -> d::Kind {
            d::Kind::Choice(&[#(d::Variant { name: #keys, doc: #docs }),*])
        }

        fn to_value(&self) -> d::Value {
            d::Value::from(match self { #(Self::#idents => #keys),* })
        }

        fn assign(&mut self, value: &d::Value) -> ::std::result::Result<(), d::Error> {
            *self = match value.as_str() {
                #(Some(#keys) => Self::#idents,)*
                _ => return Err(d::Error::not_a_choice(value, &[#(#keys),*])),
            };
            Ok(())
        }
    })
}

/// The builder calls that a field's attributes ask for, or `None` where the field is skipped.
fn refinements(attributes: &[Attribute]) -> syn::Result<Option<Vec<TokenStream>>> {
    let mut calls = Vec::new();
    let mut skip = false;
    for attribute in attributes.iter().filter(|attribute| attribute.path().is_ident("describe")) {
        attribute.parse_nested_meta(|meta| {
            let method = meta.path.require_ident()?;
            match method.to_string().as_str() {
                "skip" => skip = true,
                "color" | "entity" => calls.push(quote!(.#method())),
                "min" | "max" => {
                    let limit: Expr = meta.value()?.parse()?;
                    calls.push(quote!(.#method(f64::from(#limit))));
                }
                "unit" => {
                    let unit: LitStr = meta.value()?.parse()?;
                    calls.push(quote!(.unit(#unit)));
                }
                "asset" => {
                    let kind: Ident = meta.value()?.parse()?;
                    calls.push(quote!(.asset(d::AssetKind::#kind)));
                }
                _ => return Err(meta.error("expected skip, color, entity, min, max, unit or asset")),
            }
            Ok(())
        })?;
    }
    Ok((!skip).then_some(calls))
}

/// The first paragraph of a doc comment, on one line.
fn doc_comment(attributes: &[Attribute]) -> String {
    let lines = attributes.iter().filter_map(|attribute| match &attribute.meta {
        Meta::NameValue(doc) if doc.path.is_ident("doc") => match &doc.value {
            Expr::Lit(syn::ExprLit { lit: Lit::Str(line), .. }) => Some(line.value().trim().to_owned()),
            _ => None,
        },
        _ => None,
    });
    lines.take_while(|line| !line.is_empty()).collect::<Vec<_>>().join(" ")
}

fn snake_case(name: &str) -> String {
    let mut snake = String::new();
    for letter in name.chars() {
        if letter.is_uppercase() && !snake.is_empty() {
            snake.push('_');
        }
        snake.extend(letter.to_lowercase());
    }
    snake
}
