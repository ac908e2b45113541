//! An AMPL model, data and commands: the three files that NEOS asks for.

use super::number;
use crate::Error;
use crate::program::{Model, Norm};

const PRODUCT: &str = "sum {j in N} M[i,j] * x[i] * x[j]";
const FORM: &str = "sum {i in N, j in N} M[i,j] * x[i] * x[j]";
const DECLARATIONS: &str = "\
param n integer > 0;
set N := 1..n;
param M {N, N} default 0;
param radius > 0;
param reach := radius^2 * max {i in N} sum {j in N} abs(M[i,j]);
var x {N} >= -radius, <= radius;
";
/// NEOS loads the model and the data itself, so the commands must not.
const COMMANDS: &str = "\
# For NEOS, or after: model FILE.mod; data FILE.dat; option solver baron;
option baron_options 'epsa=1e-4';
solve;
printf {i in N}: \"x%d %.17g\\n\", i, x[i];
";

pub(super) fn write(m: &[Vec<f64>], model: Model) -> Result<Vec<(&'static str, String)>, Error> {
    let mut data = format!("param n := {};\nparam radius := {};\n", m.len(), number(model.checked_bound()?));
    let statements = match model {
        Model::Five(norm) => {
            let ball = match norm {
                Norm::One => {
                    "var a {N} >= 0, <= 1;\nsubject to above {i in N}: x[i] <= a[i];\nsubject to below {i in N}: -x[i] <= a[i];\nsubject to ball: sum {i in N} a[i] <= 1;\n"
                }
                Norm::Two => "subject to ball: sum {i in N} x[i]^2 <= 1;\n",
                Norm::Infinity => "",
            };
            format!("minimize form: {FORM};\nsubject to products {{i in N}}: {PRODUCT} <= 0;\n{ball}")
        }
        Model::Six { .. } => {
            format!(
                "var t >= -reach, <= reach;\nminimize largest: t;\nsubject to products {{i in N}}: {PRODUCT} <= t;\nsubject to form: {FORM} <= -1;\n"
            )
        }
        Model::Seven { lambda, .. } => {
            data += &format!("param lambda := {};\n", number(lambda));
            let variables = "param lambda > 0;\nvar r {N} >= -reach - 0.5 / lambda, <= reach + 0.5 / lambda;\nvar z {N} >= -reach - 0.5 / lambda, <= 0;\n";
            format!(
                "{variables}minimize penalised: sum {{i in N}} (z[i] + lambda * r[i]^2);\nsubject to residuals {{i in N}}: r[i] + {PRODUCT} = z[i];\n"
            )
        }
    };
    data += "param M :=\n";
    for (row, i) in m.iter().zip(1..) {
        data.extend(
            row.iter()
                .zip(1..)
                .filter(|&(entry, j)| *entry != 0.0 || i == j)
                .map(|(entry, j)| format!(" {i} {j} {}\n", number(*entry))),
        );
    }
    Ok(vec![("mod", format!("{DECLARATIONS}{statements}")), ("dat", data + ";\n"), ("run", COMMANDS.into())])
}
