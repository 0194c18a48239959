//! Emits the runtime's `Actions` trait, which finds the arm of a reduction.

use lr_core::cells::CellBuf;
use lr_core::keyed::Map;
use lr_core::pack::PackedReduction;
use lr_core::spec::Layout;
use proc_macro2::{Ident, TokenStream};

use super::arms::Arm;
use super::families::{Families, Kinship};
use super::tables::Arrays;
use super::types::wrapper;
use super::{Emitter, number, numbered};

/// Up to this many reductions, the `fast` layout inlines each into the driver with its length as a
/// constant. Past it, that one function would take rustc too long and crowd the processor's caches.
const MOST_INLINED_REDUCTIONS: usize = 256;

/// Up to this many arms are inlined into the function that picks one.
const MOST_INLINED_ARMS: usize = 100;

impl Emitter<'_> {
    /// The arms, and the runtime's `Actions` trait.
    pub(super) fn actions_impl(&self, arrays: &mut Arrays) -> TokenStream {
        let reductions = &self.packed.reductions;
        let is_fast = self.packed.layout == Layout::Fast;
        let is_inlined = is_fast && reductions.len() <= MOST_INLINED_REDUCTIONS;
        let families = self.families(match (is_fast, is_inlined) {
            (false, _) => Kinship::Twins,
            (true, true) => Kinship::OneRule,
            (true, false) => Kinship::AllRules,
        });
        let mut by_arm = vec![Vec::new(); families.all.len()];
        for (index, family) in families.of_reduction.iter().enumerate() {
            if let Some(family) = *family {
                by_arm[family].push(number(index));
            }
        }
        let members = arrays.cells(&CellBuf::new(&families.members));
        let has_few_arms = is_inlined || families.all.len() <= MOST_INLINED_ARMS;
        let inline =
            has_few_arms.then(|| code!(#[cfg_attr(not(debug_assertions), inline(always))]));
        let is_compact = self.packed.layout == Layout::Small && self.fixed_depth().is_some();
        let (mut arms, mut calls, mut handle_calls) = (Vec::new(), Vec::new(), Vec::new());
        for (index, (family, indexes)) in families.all.iter().zip(&by_arm).enumerate() {
            let (name, (body, looks_below)) = (arm_name(index), Arm::body(self, family));
            let member = (family.members.len() > 1)
                .then(|| code!(let __member = const { #members }.at(__reduction);));
            arms.push(code! {
                #inline
                fn #name(__context: &mut Self, __reduction: __lr::usize, __stack: &mut __lr::Stack<Self>, __signals: &mut __lr::Signals) -> __lr::Acted<Self> {
                    #member
                    #body
                    __lr::Ok(())
                }
            });
            if is_compact && !looks_below {
                let length = number(self.grammar.productions[family.production].rhs.len().max(1));
                let handle = code!(__lr::exactly(__handle, #length));
                handle_calls.push(
                    code!(#(#indexes)|* => Self::#name(self, __reduction, #handle, __signals),),
                );
            } else {
                calls.push(
                    code!(#(#indexes)|* => Self::#name(self, __reduction, __stack, __signals),),
                );
            }
        }
        // Firmware finds the first symbol once, for all the arms that need nothing below it.
        let others = if handle_calls.is_empty() {
            code!(__lr::Ok(()))
        } else {
            code!({
                let __handle = __lr::handle(__stack, __reduction);
                match __reduction { #(#handle_calls)* _ => __lr::Ok(()) }
            })
        };
        let act = if has_few_arms {
            code!(match __reduction { #(#calls)* _ => #others })
        } else {
            call_from_table(&families)
        };
        let reduce = is_inlined.then(|| inlined_reduce(reductions, &families));
        let error_value = self.grammar.terminals[self.grammar.error()].value.stored.map(wrapper);
        let error_value = error_value.map(|wrap| {
            code!(const ERROR_VALUE: __lr::Option<__lr::ErrorValue<Self>> = __lr::Some(#wrap);)
        });

        let merging = self.merging();

        let (lifetimes, kept) = (&self.params.lifetimes, &self.generics.kept);
        let (arguments, bounds) = (&self.generics.kept_arguments, &self.generics.bounds);
        let (context, error) = (self.context_type(), &self.types.error);
        passage! {
            impl<#lifetimes #kept> #context #bounds {
                #(#arms)*
            }

            impl<#lifetimes #kept> __lr::Actions for #context #bounds {
                type Syntax = __Syntax;
                type Value = __Value<#arguments>;
                type Error = #error;

                #error_value
                #merging

                #[inline]
                fn act(
                    &mut self,
                    __reduction: __lr::usize,
                    __stack: &mut __lr::Stack<Self>,
                    __signals: &mut __lr::Signals,
                ) -> __lr::Acted<Self> {
                    #act
                }

                #reduce
            }
        }
    }
}

fn arm_name(family: usize) -> Ident {
    numbered("arm", family)
}

/// The body of `Actions::act` for many arms: one indirect call, where a `match` would jump and call.
fn call_from_table(families: &Families) -> TokenStream {
    let arms = families.of_reduction.iter().map(|family| match family.map(arm_name) {
        Some(arm) => code!(Self::#arm),
        None => code!(__lr::idle),
    });
    code! {
        let __arms: &[__lr::Arm<Self>] = const { &[#(#arms),*] };
        __lr::call(__arms, __reduction, self, __stack, __signals)
    }
}

/// `Actions::reduce`, with each reduction's length and goto as constants.
fn inlined_reduce(reductions: &[PackedReduction], families: &Families) -> TokenStream {
    let mut cases = Map::default();
    for (index, reduction) in reductions.iter().enumerate() {
        let (length, row) = (number(reduction.length), number(reduction.goto_row));
        let goto = match reduction.only_goto.map(number) {
            Some(code) => code!(__lr::Goto::Always(#code)),
            None => code!(__lr::Goto::Via(#row)),
        };
        let family = families.of_reduction[index];
        let body = match family.map(arm_name) {
            Some(arm) => code!(__cursor.reduce(self, __reduction, #length, #goto, Self::#arm)),
            None => code!(__cursor.keep(#length, #goto)),
        };
        let key = (family, reduction.length, reduction.goto_row);
        cases.or_insert(&key, (Vec::new(), body)).0.push(number(index));
    }
    let cases = cases.values().iter().map(|(indexes, body)| code!(#(#indexes)|* => #body,));
    passage! {
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn reduce(&mut self, __reduction: __lr::usize, __cursor: &mut __lr::Cursor<'_, Self>) -> __lr::Acted<Self> {
            match __reduction {
                #(#cases)*
                _ => __cursor.stop(__reduction),
            }
        }
    }
}
