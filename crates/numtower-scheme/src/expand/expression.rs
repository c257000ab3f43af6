//! Expressions: macro uses, variables, constants and calls. Keywords are in `forms`.

use super::Result;
use super::ast::{Expr, Local};
use super::catalog::{Entry, Item};
use super::environment::{Environment, Top};
use super::forms::{Form, Keyword, Role};
use super::scope::{Binding, Resolved, Scope};
use super::session::Expander;
use super::stages::Loading;
use super::syntax::{Id, Syntax};
use super::unbound::blame_operator;
use crate::heap::{Position, Symbol, Value};
use crate::primitives::Intrinsic;

/// More than it takes in time, since it also stands for the memory of the code.
const STEPS_PER_EXPRESSION: usize = 10;

const PATTERN_VARIABLE_MISUSED: &str = "a pattern variable can be used only in a syntax template";

pub const UNSPECIFIED: Expr = Expr::Constant(Value::UNSPECIFIED);

pub fn sequence(mut exprs: Vec<Expr>) -> Expr {
    match exprs.len() {
        0 | 1 => exprs.pop().unwrap_or(UNSPECIFIED),
        _ => Expr::Sequence(exprs),
    }
}

pub fn reference(local: &Local) -> Expr {
    Expr::Local(local.clone(), Position::NONE)
}

pub fn conditional(test: Expr, consequent: Expr, alternative: Expr) -> Expr {
    Expr::If(Box::new([test, consequent, alternative]))
}

/// If `expr` is a `lambda`, calls it after the variable that it is bound to.
pub fn name_procedure(expr: &mut Expr, name: Symbol) {
    if let Expr::Lambda(lambda) = expr {
        lambda.name.get_or_insert(name);
    }
}

impl Binding {
    pub fn keyword(&self) -> Option<&'static Keyword> {
        match self {
            Binding::Builtin(Entry {
                item: Item::Keyword(keyword),
                ..
            }) => Some(keyword),
            _ => None,
        }
    }

    pub fn is_syntax(&self) -> bool {
        match self {
            Binding::Builtin(entry) => entry.is_syntax(),
            other => matches!(other, Binding::Macro(_)),
        }
    }
}

impl Expander<'_> {
    /// Expands `syntax` until it is not a macro use. Gives with it the meaning of the identifier
    /// that it is or starts with.
    pub fn expand_head(
        &mut self,
        mut syntax: Syntax,
        scope: Scope,
    ) -> Result<(Syntax, Option<Resolved>)> {
        loop {
            let head = self.split(syntax).map_or(syntax, |[head, _]| head);
            let Some(id) = head.id() else {
                return Ok((syntax, None));
            };
            let resolved = self.resolve(id, scope);
            syntax = if let Some(transformer) = self.as_macro(&resolved.binding)? {
                self.apply_macro(&transformer, syntax, scope)?
            } else if let Some(keyword) = resolved.binding.keyword()
                && let Role::Rewrite(rewrite) = keyword.role
            {
                self.with_form(keyword, syntax, scope, rewrite)?
            } else {
                return Ok((syntax, Some(resolved)));
            };
        }
    }

    /// Does the `work` of making an expression. Only a syntax object could refer afterwards to what
    /// that adds to the expander's tables, so they are cut back.
    pub fn scoped<T>(
        &mut self,
        position: Position,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let recent = self.vm.front.recent.len();
        let (cells, variables) = (self.cells.len(), self.open_variables.len());
        let made = self.nested(position, work);
        self.blame_settled = made.is_err();
        self.cells.truncate(cells);
        self.open_variables.truncate(variables);
        self.leave_scopes(recent);
        made
    }

    pub fn expression(&mut self, syntax: Syntax, scope: Scope) -> Result<Expr> {
        self.scoped(syntax.position, |this| {
            this.spend(STEPS_PER_EXPRESSION)?;
            let (syntax, head) = this.expand_head(syntax, scope)?;
            let keyword = head.as_ref().and_then(|head| head.binding.keyword());
            match (keyword, head) {
                (Some(keyword), _) if !matches!(keyword.role, Role::Word) => {
                    this.with_form(keyword, syntax, scope, Self::keyword_expression)
                }
                (_, head) if syntax.is_pair() => this.call(syntax, head, scope),
                (_, Some(variable)) => this.variable(variable, syntax),
                _ if syntax.is(Value::NULL) => {
                    Err(this.error(syntax, "an empty list must be quoted"))
                }
                _ => this.constant(syntax),
            }
        })
    }

    pub fn expressions(&mut self, forms: &[Syntax], scope: Scope) -> Result<Vec<Expr>> {
        let exprs = forms.iter().map(|&form| self.expression(form, scope));
        exprs.collect()
    }

    pub fn sequence(&mut self, forms: &[Syntax], scope: Scope) -> Result<Expr> {
        self.expressions(forms, scope).map(sequence)
    }

    pub fn constant(&mut self, syntax: Syntax) -> Result<Expr> {
        let value = self.strip(syntax)?;
        Ok(Expr::Constant(self.vm.heap.protect(value)))
    }

    fn keyword_expression(&mut self, form: &Form) -> Result<Expr> {
        match form.keyword.role {
            Role::Expression(expand) => expand(self, form),
            Role::Splice(splice) => {
                let (forms, scope) = splice(self, form)?;
                self.sequence(&forms, scope)
            }
            Role::Definition(_) => Err(self.error(
                form.syntax,
                "this belongs at the top level or in a body, not where an expression is expected",
            )),
            _ => Err(self.error(form.syntax, "this keyword is out of place")),
        }
    }

    /// An operator that means nothing may be a keyword of some other Scheme, for which the operands
    /// are good. So it is blamed before anything in them, now or when the code runs.
    fn call(&mut self, syntax: Syntax, head: Option<Resolved>, scope: Scope) -> Result<Expr> {
        let [operator, operands] = self.split(syntax).expect("a call is a pair");
        let operator = self.expression(operator, scope)?;
        let meaning = head.map(|head| head.binding);
        // Only the outermost is blamed, since finding a hint is slow.
        let is_suspect = matches!(meaning, Some(Binding::Unbound(_))) && !self.has_suspect;
        self.has_suspect |= is_suspect;
        let operands = self.as_list(operands).and_then(|forms| match forms {
            Some(forms) => self.expressions(&forms, scope),
            None => Err(self.error(syntax, "a call must be a proper list")),
        });
        self.has_suspect &= !is_suspect;
        let operands = match (&operator, meaning) {
            (&Expr::Global(global, position), _) if is_suspect => {
                operands.map_err(|fault| blame_operator(self.vm, global, position, fault))?
            }
            (
                &Expr::Global(global, _),
                Some(Binding::Builtin(Entry {
                    item: Item::Row(row),
                    ..
                })),
            ) if matches!(row.intrinsic, Some(Intrinsic::Numeric(..))) => {
                return self.redefinable_arithmetic(global, row, operands?, syntax.position);
            }
            _ => operands?,
        };
        Ok(Expr::Call(Box::new(operator), operands, syntax.position))
    }

    fn variable(&mut self, resolved: Resolved, name: Syntax) -> Result<Expr> {
        let position = name.position;
        let global = match (resolved.binding, resolved.home) {
            (Binding::Local(local, place), _) => {
                self.check_open(&local, place, name)?;
                return Ok(Expr::Local(local, position));
            }
            (Binding::Pattern(_), _) => return Err(self.error(name, PATTERN_VARIABLE_MISUSED)),
            (Binding::Global(global), _) => global,
            (Binding::Builtin(entry), home) if !entry.is_syntax() => {
                return self.builtin_reference(entry, home, position);
            }
            (_, Some((top, id))) => self.vm.own_global(top, id, self.symbol_of(id)),
            _ => return Err(self.error(name, "nothing binds this identifier")),
        };
        self.note_need(global, resolved.home);
        Ok(Expr::Global(global, position))
    }

    /// Where more input may follow, code reaches a built-in through the variable that a later
    /// definition of its name would set. What the compiler does inline is exempt, unless the
    /// input is a file to be loaded: then only what it makes into jumps is.
    fn builtin_reference(
        &mut self,
        entry: &'static Entry,
        home: Option<(Top, Id)>,
        position: Position,
    ) -> Result<Expr> {
        let intrinsic = match entry.item {
            Item::Row(row) => row.intrinsic,
            _ => None,
        };
        let is_open = |environment: &Environment| match intrinsic {
            None => environment.expects_more,
            Some(Intrinsic::Reentry | Intrinsic::CallWithValues) => false,
            Some(_) => environment.loading != Loading::Never,
        };
        match home {
            Some((top, id)) if is_open(&self.vm.front[top]) => {
                let global = self.global_holding(entry, top, id)?;
                Ok(Expr::Global(global, position))
            }
            _ => self.builtin_variable(entry, position),
        }
    }

    pub fn assignment(&mut self, form: &Form) -> Result<Expr> {
        let &[name, value] = form.operands.as_slice() else {
            return Err(self.malformed(form));
        };
        let id = self.expect_id(name)?;
        let Resolved { binding, home } = self.resolve(id, form.scope);
        if let Some(transformer) = self.as_macro(&binding)? {
            let expansion = self.apply_assignment_macro(&transformer, form)?;
            return self.expression(expansion, form.scope);
        }
        let value = Box::new(self.expression(value, form.scope)?);
        let global = match (binding, home) {
            (Binding::Pattern(_), _) => return Err(self.error(name, PATTERN_VARIABLE_MISUSED)),
            (Binding::Local(local, place), _) => {
                self.check_open(&local, place, name)?;
                local.assigned.set(true);
                return Ok(Expr::SetLocal(local, value));
            }
            (Binding::Global(global), Some((top, id)))
                if (self.vm.front[top].definition(id))
                    .or(self.vm.front[top].foreseen(id))
                    .is_some() =>
            {
                global
            }
            (Binding::Unbound(symbol), Some((top, id))) => self.vm.own_global(top, id, symbol),
            (binding, _) if binding.is_syntax() => {
                return Err(self.error(name, "a keyword cannot be assigned"));
            }
            _ => {
                let message = "an imported variable cannot be assigned (define it first)";
                return Err(self.error(name, message));
            }
        };
        global.note_assignment();
        self.note_need(global, home);
        Ok(Expr::SetGlobal(global, value, name.position))
    }
}
