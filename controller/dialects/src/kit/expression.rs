//! One evaluator for every macro language. A [`Grammar`] lists a language's operators and functions.

use super::scanner::fault;
use super::{Halt, Outcome, Scanner};

const MAX_NESTING: u32 = 64;

/// `None` is a null variable.
pub(crate) type Value = Option<f64>;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Variable {
    Number(u32),
    Name(String),
}

pub(crate) trait Variables {
    fn get(&self, variable: &Variable) -> Outcome<Value>;
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operator {
    Power,
    Times,
    Divide,
    Modulo,
    Plus,
    Minus,
    ShiftLeft,
    ShiftRight,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    And,
    Xor,
    Or,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Flavour {
    Fanuc,
    C,
    Ngc,
}

pub(crate) struct Grammar {
    flavour: Flavour,
    /// From the loosest binding to the tightest. Within a level a token stands before those that it begins with.
    levels: &'static [&'static [(&'static str, Operator)]],
}

use Operator::*;

const WORD_COMPARISONS: &[(&str, Operator)] =
    &[("EQ", Equal), ("NE", NotEqual), ("GT", Greater), ("GE", GreaterOrEqual), ("LT", Less), ("LE", LessOrEqual)];

impl Grammar {
    pub const FANUC: Self = Self {
        flavour: Flavour::Fanuc,
        levels: &[
            WORD_COMPARISONS,
            &[("+", Plus), ("-", Minus), ("OR", Or), ("XOR", Xor)],
            &[("*", Times), ("/", Divide), ("AND", And), ("MOD", Modulo)],
        ],
    };
    pub const C: Self = Self {
        flavour: Flavour::C,
        levels: &[
            &[("|", Or), ("OR", Or)],
            &[("^", Xor), ("XOR", Xor)],
            &[("&", And), ("AND", And)],
            &[("==", Equal), ("!=", NotEqual), ("EQ", Equal), ("NE", NotEqual)],
            &[
                ("<=", LessOrEqual),
                (">=", GreaterOrEqual),
                ("<", Less),
                (">", Greater),
                ("GT", Greater),
                ("GE", GreaterOrEqual),
                ("LT", Less),
                ("LE", LessOrEqual),
            ],
            &[("<<", ShiftLeft), (">>", ShiftRight)],
            &[("+", Plus), ("-", Minus)],
            &[("*", Times), ("/", Divide)],
        ],
    };
    pub const NGC: Self = Self {
        flavour: Flavour::Ngc,
        levels: &[
            &[("AND", And), ("OR", Or), ("XOR", Xor)],
            WORD_COMPARISONS,
            &[("+", Plus), ("-", Minus)],
            &[("*", Times), ("/", Divide), ("MOD", Modulo)],
            &[("**", Power)],
        ],
    };

    /// The operator of a compound assignment such as `+=`, if one comes next.
    pub fn compound(&self, scanner: &mut Scanner) -> Option<Operator> {
        let all = [
            ("+=", Plus),
            ("-=", Minus),
            ("*=", Times),
            ("/=", Divide),
            ("&=", And),
            ("^=", Xor),
            ("|=", Or),
            ("<<=", ShiftLeft),
            (">>=", ShiftRight),
        ];
        all.into_iter()
            .find(|(token, _)| self.flavour == Flavour::C && scanner.eat(token))
            .map(|(_, operator)| operator)
    }

    pub fn apply(&self, operator: Operator, left: Value, right: Value) -> Result<f64, &'static str> {
        let (a, b) = (left.unwrap_or(0.0), right.unwrap_or(0.0));
        let ngc = self.flavour == Flavour::Ngc;
        let equal = left.is_none() == right.is_none() && (a - b).abs() < if ngc { 1e-4 } else { 1e-9 };
        let [i, j] = [a, b].map(|value| if ngc { i64::from(value != 0.0) } else { value.round() as i64 });
        let result = match operator {
            Divide | Modulo if b == 0.0 => return Err("division by zero"),
            ShiftLeft | ShiftRight if !(0..32).contains(&j) => return Err("a shift has to be 0 to 31 bits"),
            Power => libm::pow(a, b),
            Times => a * b,
            Divide => a / b,
            Modulo if ngc => a.rem_euclid(b.abs()),
            Modulo => a % b,
            Plus => a + b,
            Minus => a - b,
            ShiftLeft => (i << j) as f64,
            ShiftRight => (i >> j) as f64,
            Less => f64::from(a < b),
            LessOrEqual => f64::from(a <= b),
            Greater => f64::from(a > b),
            GreaterOrEqual => f64::from(a >= b),
            Equal => f64::from(equal),
            NotEqual => f64::from(!equal),
            And => (i & j) as f64,
            Xor => (i ^ j) as f64,
            Or => (i | j) as f64,
        };
        in_range(result)
    }

    pub fn function(&self, name: &str, x: f64) -> Result<f64, &'static str> {
        let ngc = self.flavour == Flavour::Ngc;
        in_range(match name {
            "SQRT" if x < 0.0 => return Err("the square root of a negative number"),
            "ASIN" | "ACOS" if x.abs() > 1.0 => return Err("ASIN and ACOS take -1 to 1"),
            "LN" | "LOG" if x <= 0.0 => return Err("the logarithm of zero or less"),
            "TAN" if !ngc && (x - 90.0).rem_euclid(180.0) == 0.0 => return Err("the tangent of 90 degrees"),
            "SQRT" => x.sqrt(),
            "ABS" | "FABS" => x.abs(),
            "ROUND" => x.round(),
            "FIX" if !ngc => x.trunc(),
            "FUP" if !ngc => x.abs().ceil().copysign(x),
            "FIX" | "FLOOR" => x.floor(),
            "FUP" | "CEIL" => x.ceil(),
            "LN" | "LOG" => libm::log(x),
            "EXP" => libm::exp(x),
            "SIN" => libm::sin(x.to_radians()),
            "COS" => libm::cos(x.to_radians()),
            "TAN" => libm::tan(x.to_radians()),
            "ASIN" => libm::asin(x).to_degrees(),
            "ACOS" => libm::acos(x).to_degrees(),
            _ => libm::atan(x).to_degrees(),
        })
    }
}

const FUNCTIONS: [&str; 17] = [
    "SQRT", "ABS", "FABS", "ROUND", "FIX", "FUP", "FLOOR", "CEIL", "LN", "LOG", "EXP", "SIN", "COS", "TAN", "ASIN",
    "ACOS", "ATAN",
];

fn in_range(result: f64) -> Result<f64, &'static str> {
    if result.abs() < 1e47 { Ok(result) } else { Err("the result is too large, or not a number") }
}

/// Reads values from a line.
#[derive(Clone, Copy)]
pub(crate) struct Reader<'a> {
    grammar: &'a Grammar,
    variables: &'a dyn Variables,
    depth: u32,
}

impl<'a> Reader<'a> {
    pub fn new(grammar: &'a Grammar, variables: &'a dyn Variables) -> Self {
        Self { grammar, variables, depth: 0 }
    }

    fn deeper(self, scanner: &Scanner) -> Outcome<Self> {
        if self.depth >= MAX_NESTING {
            return Err(fault(
                0..scanner.at,
                format!("the expression is nested deeper than the limit of {MAX_NESTING}"),
            ));
        }
        Ok(Self { depth: self.depth + 1, ..self })
    }

    pub fn expression(self, scanner: &mut Scanner) -> Outcome<Value> {
        self.level(0, scanner)
    }

    /// An expression in square brackets.
    pub fn bracketed(self, scanner: &mut Scanner) -> Outcome<Value> {
        scanner.expect("[")?;
        let value = self.deeper(scanner)?.expression(scanner)?;
        scanner.expect("]").map(|()| value)
    }

    fn level(self, level: usize, scanner: &mut Scanner) -> Outcome<Value> {
        let Some(operators) = self.grammar.levels.get(level) else { return self.operand(scanner) };
        scanner.peek();
        let start = scanner.at;
        let mut left = self.level(level + 1, scanner)?;
        while let Some(&(_, operator)) = operators.iter().find(|(token, _)| scanner.eat(token)) {
            let right = self.level(level + 1, scanner)?;
            left = Some(self.grammar.apply(operator, left, right).map_err(|why| fault(start..scanner.at, why.into()))?);
        }
        Ok(left)
    }

    /// What may follow an address: a signed number, variable, function or bracket.
    pub fn operand(self, scanner: &mut Scanner) -> Outcome<Value> {
        let next = scanner.peek();
        let start = scanner.at;
        match next {
            Some(sign @ ('+' | '-')) => {
                scanner.at += 1;
                Ok(self.deeper(scanner)?.operand(scanner)?.map(|value| if sign == '-' { -value } else { value }))
            }
            Some('[') => self.bracketed(scanner),
            Some('#') => {
                let variable = self.variable(scanner)?;
                self.variables.get(&variable).map_err(|halt| match halt {
                    Halt::Alarm(alarm) => fault(start..scanner.at, alarm.message),
                    Halt::Wait => Halt::Wait,
                })
            }
            Some('A'..='Z') => self.call(scanner).map(Some),
            _ => scanner.number().map(|(number, _)| Some(number)).ok_or_else(|| scanner.unexpected("a number")),
        }
    }

    /// `#` and the number or name after it.
    pub fn variable(self, scanner: &mut Scanner) -> Outcome<Variable> {
        scanner.expect("#")?;
        let start = scanner.at - 1;
        if self.grammar.flavour == Flavour::Ngc
            && let Some(name) = scanner.angled_name()?
        {
            return Ok(Variable::Name(name));
        }
        let number = self.deeper(scanner)?.operand(scanner)?.unwrap_or(0.0);
        if !(0.0..1e8).contains(&number) || (number - number.round()).abs() > 1e-4 {
            return Err(fault(start..scanner.at, format!("there is no variable #{number}")));
        }
        Ok(Variable::Number(number.round() as u32))
    }

    fn call(self, scanner: &mut Scanner) -> Outcome<f64> {
        let (start, flavour) = (scanner.at, self.grammar.flavour);
        if flavour == Flavour::Ngc && scanner.eat("EXISTS") {
            scanner.expect("[")?;
            let variable = self.variable(scanner)?;
            scanner.expect("]")?;
            return Ok(f64::from(!matches!(self.variables.get(&variable), Err(Halt::Alarm(_)))));
        }
        let Some(name) = FUNCTIONS.into_iter().find(|name| scanner.eat(name)) else {
            return Err(scanner.unexpected("a number"));
        };
        let x = self.bracketed(scanner)?.unwrap_or(0.0);
        let mut ahead = scanner.clone();
        if name == "ATAN" && flavour != Flavour::C && ahead.eat("/") && ahead.peek() == Some('[') {
            *scanner = ahead;
            let angle = libm::atan2(x, self.bracketed(scanner)?.unwrap_or(0.0)).to_degrees();
            return Ok(if flavour == Flavour::Fanuc { angle.rem_euclid(360.0) } else { angle });
        }
        self.grammar.function(name, x).map_err(|why| fault(start..scanner.at, why.into()))
    }
}
