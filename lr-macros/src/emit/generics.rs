//! The header's generics, with `'input`, in the forms that generated items need.

use proc_macro2::{Span, TokenStream};
use quote::ToTokens;
use syn::punctuated::Punctuated;
use syn::{GenericParam, Token, TypeParamBound, WherePredicate};

use super::rewrite::{self, Scope};

/// The lifetime that every grammar has.
pub const INPUT: &str = "'input";

/// The generics of one grammar. Every list is without brackets, and has a comma after each member.
pub struct Generics {
    header: syn::Generics,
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
        let mut header = header.clone();
        let is_input = |param: &GenericParam| name(param) == INPUT;
        let written = header.params.iter().find(|param| is_input(param)).cloned();
        let others: Vec<_> = header.params.iter().filter(|p| !is_input(p)).cloned().collect();
        let is_bounded =
            matches!(&written, Some(GenericParam::Lifetime(it)) if !it.bounds.is_empty());
        let bounds = scope.moved(&header.where_clause.to_token_stream());
        let borrows =
            borrows || is_bounded || rewrite::names(&code!(#(#others)* #bounds)).contains(INPUT);

        let first = written
            .unwrap_or_else(|| GenericParam::Lifetime(syn::LifetimeParam::new(input.clone())));
        header.params = [first].into_iter().chain(others).collect();
        let all: Vec<&GenericParam> = header.params.iter().collect();
        let kept = &all[usize::from(!borrows)..];
        let not_lifetimes = all.iter().filter(|param| !matches!(param, GenericParam::Lifetime(_)));
        let phantom = kept.iter().map(|param| match param {
            GenericParam::Lifetime(syn::LifetimeParam { lifetime, .. }) => code!(&#lifetime (),),
            GenericParam::Type(syn::TypeParam { ident, .. }) => code!(*const #ident,),
            GenericParam::Const(_) => TokenStream::new(),
        });
        Self {
            borrows,
            all: scope.moved(&all.iter().copied().map(declaration).collect()),
            kept: scope.moved(&kept.iter().copied().map(declaration).collect()),
            kept_arguments: kept.iter().copied().map(argument).collect(),
            unkept: if borrows { TokenStream::new() } else { code!(#input,) },
            call_arguments: not_lifetimes.copied().map(argument).collect(),
            bounds,
            phantom: code!(__lr::PhantomData<fn() -> (#(#phantom)*)>),
            header,
            scope: scope.clone(),
        }
    }

    /// What an alias of `ty` needs: the parameters that `ty` names, and no others.
    pub fn for_alias(&self, ty: &TokenStream) -> Alias {
        let named = rewrite::names(ty);
        let (used, unused): (Vec<_>, Vec<_>) =
            self.header.params.iter().partition(|param| named.contains(&name(param)));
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
        let bounded = used.iter().map(|param| match param {
            GenericParam::Type(syn::TypeParam { ident, bounds, .. }) => {
                let bounds = self.scope.moved(&own(bounds));
                code!(#ident: #bounds,)
            }
            _ => bare(param),
        });
        let predicates = self.header.where_clause.iter().flat_map(|clause| &clause.predicates);
        let predicates = predicates.filter_map(|predicate| {
            let WherePredicate::Type(on) = predicate else { return None };
            let (binder, ty, bounds) = (&on.lifetimes, &on.bounded_ty, own(&on.bounds));
            Some(code!(#binder #ty: #bounds)).filter(stands_alone)
        });
        Alias {
            bounded: bounded.collect(),
            bounds: self.scope.moved(&code!(where #(#predicates,)*)),
            bare: used.iter().copied().map(bare).collect(),
            arguments: used.iter().copied().map(argument).collect(),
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
