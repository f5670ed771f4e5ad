module Slope.Core.Tests.SolverChoiceTests

open Expecto
open Slope.Core
open Slope.Core.Problems
open Slope.Core.Solvers
open Slope.Core.Tests.Cases

/// Whether the active set is in charge after a strength at which most variables enter, and one iteration of the next.
let private endsExact correlation =
    let case =
        {
            Seed = 1
            Rows = 1500
            Features = 300
            Columns = Normal correlation
            Weighted = false
            WithOffsets = false
            Settings = FitSettings.Default
            Shape = Shape.Lasso
            Share = 1.0
        }

    let problem =
        (ok (RowProblem.create case.Settings 1 Control.Default (dense (table case)))).Problem

    let regularizer = ok (Problem.regularizer problem Shape.Lasso)
    let choice = SolverChoice(problem, regularizer, true)

    let taskAt, coefficients =
        subproblem problem Shape.Lasso, Array.copy problem.NullFit

    for strength in [ 2e-4; 1e-4 ] do
        choice.Improve(taskAt strength coefficients, false)

    choice.UsesActiveSet

[<Tests>]
let tests =
    testList
        "The choice of solver"
        [
            test "stays with gradient steps on independent columns" { Expect.isFalse (endsExact 0.0) "exact" }
            test "gives up gradient steps that correlated columns slow down" { Expect.isTrue (endsExact 0.99) "exact" }
        ]
