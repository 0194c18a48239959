//! The header's generics, with `'input`, in the forms that generated items need.

use lr_core::lists::PushAll;
use proc_macro2::{Span, TokenStream};
use quote::ToTokens;
use syn::punctuated::Punctuated;
use syn::{GenericParam, Token, TypeParamBound, WherePredicate};

use super::joined;
use super::rewrite::{self, Scope};

/// The lifetime that every grammar has.
pub const INPUT: &str = "'input";

/// The generics of one grammar. Every list is without brackets, and has a comma after each member.
pub struct Generics {
    /// `'input`, and then the header's other parameters.
    params: Vec<GenericParam>,
    where_clause: Option<syn::WhereClause>,
    scope: Scope,
    /// Whether anything that the parser keeps may borrow from `'input`.
    pub borrows: bool,
    /// The parameters of a function: `'input` and the header's.
    pub all: TokenStream,
    /// The parameters of what the parser keeps: those, with `'input` only if it borrows.
    pub kept: TokenStream,
    /// The same, as arguments.
    pub kept_arguments: TokenStream,
    /// `'input`, if it is not among those that are kept.
    pub unkept: TokenStream,
    /// The arguments that a call must spell out: all but lifetimes.
    pub call_arguments: TokenStream,
    /// The whole `where` clause.
    pub bounds: TokenStream,
    /// A type that uses every kept parameter, and has no say in `Send` or `Sync`.
    pub phantom: TokenStream,
}

impl Generics {
    pub fn new(header: &syn::Generics, borrows: bool, scope: &Scope) -> Self {
        let input = syn::Lifetime::new(INPUT, Span::call_site());
        let mut params = vec![GenericParam::Lifetime(syn::LifetimeParam::new(input.clone()))];
        for param in &header.params {
            if name(param) == INPUT {
                params[0] = param.clone();
            } else {
                params.push(param.clone());
            }
        }
        let is_bounded = matches!(&params[0], GenericParam::Lifetime(it) if !it.bounds.is_empty());
        let (others, bounds) = (&params[1..], scope.moved(&header.where_clause.to_token_stream()));
        let borrows =
            borrows || is_bounded || rewrite::names(&code!(#(#others)* #bounds)).contains(INPUT);

        let kept = &params[usize::from(!borrows)..];
        let phantom = joined(kept, &|param| match param {
            GenericParam::Lifetime(syn::LifetimeParam { lifetime, .. }) => code!(&#lifetime (),),
            GenericParam::Type(syn::TypeParam { ident, .. }) => code!(*const #ident,),
            GenericParam::Const(_) => TokenStream::new(),
        });
        Self {
            borrows,
            all: scope.moved(&joined(&params, &declaration)),
            kept: scope.moved(&joined(kept, &declaration)),
            kept_arguments: joined(kept, &argument),
            unkept: if borrows { TokenStream::new() } else { code!(#input,) },
            call_arguments: joined(&params, &|param| match param {
                GenericParam::Lifetime(_) => TokenStream::new(),
                _ => argument(param),
            }),
            bounds,
            phantom: code!(__lr::PhantomData<fn() -> (#phantom)>),
            params,
            where_clause: header.where_clause.clone(),
            scope: scope.clone(),
        }
    }

    /// What an alias of `ty` needs: the parameters that `ty` names, and no others.
    pub fn for_alias(&self, ty: &TokenStream) -> Alias {
        let named = rewrite::names(ty);
        let (mut used, mut unused) = (Vec::new(), Vec::new());
        for param in &self.params {
            let list = if named.contains(&name(param)) { &mut used } else { &mut unused };
            list.push(param.clone());
        }
        let stands_alone = |tokens: &TokenStream| {
            let named = rewrite::names(tokens);
            !unused.iter().any(|param| named.contains(&name(param)))
        };
        let bare = |param: &GenericParam| match param {
            GenericParam::Const(_) => self.scope.moved(&declaration(param)),
            _ => argument(param),
        };
        // Bounds on an alias only serve to resolve `T::Err`.
        let own = |bounds: &Punctuated<TypeParamBound, Token![+]>| {
            let own = bounds.iter().map(ToTokens::to_token_stream).filter(stands_alone);
            code!(#(#own)+*)
        };
        let bounded = joined(&used, &|param| match param {
            GenericParam::Type(syn::TypeParam { ident, bounds, .. }) => {
                let bounds = self.scope.moved(&own(bounds));
                code!(#ident: #bounds,)
            }
            _ => bare(param),
        });
        let mut predicates = Vec::new();
        if let Some(clause) = &self.where_clause {
            for predicate in &clause.predicates {
                let WherePredicate::Type(on) = predicate else { continue };
                let (binder, ty, bounds) = (&on.lifetimes, &on.bounded_ty, own(&on.bounds));
                predicates.push_all(Some(code!(#binder #ty: #bounds)).filter(stands_alone));
            }
        }
        Alias {
            bounded,
            bounds: self.scope.moved(&code!(where #(#predicates,)*)),
            bare: joined(&used, &bare),
            arguments: joined(&used, &argument),
        }
    }
}

/// The generics of a type alias.
pub struct Alias {
    /// Its parameters with their bounds.
    pub bounded: TokenStream,
    /// Its `where` clause.
    pub bounds: TokenStream,
    /// Its parameters without bounds.
    pub bare: TokenStream,
    /// The same, as arguments.
    pub arguments: TokenStream,
}

fn name(param: &GenericParam) -> String {
    match param {
        GenericParam::Lifetime(param) => param.lifetime.to_string(),
        GenericParam::Type(param) => param.ident.to_string(),
        GenericParam::Const(param) => param.ident.to_string(),
    }
}

/// A parameter with its bounds. Functions may not have defaults, so none is kept.
fn declaration(param: &GenericParam) -> TokenStream {
    match param {
        GenericParam::Lifetime(param) => code!(#param,),
        GenericParam::Type(syn::TypeParam { ident, colon_token, bounds, .. }) => {
            code!(#ident #colon_token #bounds,)
        }
        GenericParam::Const(syn::ConstParam { ident, ty, .. }) => code!(const #ident: #ty,),
    }
}

fn argument(param: &GenericParam) -> TokenStream {
    match param {
        GenericParam::Lifetime(syn::LifetimeParam { lifetime, .. }) => code!(#lifetime,),
        GenericParam::Type(syn::TypeParam { ident, .. })
        | GenericParam::Const(syn::ConstParam { ident, .. }) => code!(#ident,),
    }
}
