module Slope.Core.Tests.CommonMeanTests

open Expecto
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Problems
open Slope.Core.Solvers
open Slope.Core.Tests.Cases

let private shifted family mean =
    let case =
        {
            Seed = 1
            Rows = 120
            Features = 30
            Columns = Normal 0.0
            Weighted = false
            WithOffsets = false
            Settings =
                { FitSettings.Default with
                    Family = family
                    Groups = Some(Array.init 30 (fun j -> j / 3))
                }
            Shape = Shape.Lasso
            Share = 1.0
        }

    let plain = table case

    case.Settings,
    { plain with
        Columns = plain.Columns |> Array.map (Array.map ((+) mean))
    }

/// The gradient steps of the first iteration from the null fit.
let private steps settings table strength =
    let problem =
        (ok (RowProblem.create settings 1 Control.Default (dense table))).Problem

    FistaNewton(Cholesky()).Improve(subproblem problem Shape.Lasso strength (Array.copy problem.NullFit), infinity)

[<Tests>]
let tests =
    testList
        "A large common mean"
        [
            for family in [ Family.Gaussian; Family.Binomial; Family.Poisson; Family.Multinomial ] do
                test $"costs a {family} fit few more steps without an intercept, and keeps its certificate" {
                    for mean in [ 20.0; 500.0 ] do
                        let settings, table = shifted family mean
                        let without = { settings with Intercept = false }
                        Expect.isLessThan (steps without table 0.02) (3.0 * steps settings table 0.02) "steps"
                        let fit = fitWith without (ok (Penalty.create 0.02 Shape.Lasso)) (dense table)
                        let primal, dual, _ = Plain.objectives without table fit
                        nearRelative 1.1e-6 primal dual
                }
        ]
