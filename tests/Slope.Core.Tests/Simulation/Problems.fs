/// Seeded problems, and the plain measures that the tests of this folder share.
module Slope.Core.Tests.Simulation.Problems

open Expecto
open Slope.Core
open Slope.Core.Theory
open Slope.Core.Simulation
open Slope.Core.Tests

let sized units epsilon (rows, features) sigma prior =
    Setting.sized units epsilon (Size.RowsAndFeatures(rows, features)) sigma (ok prior)
    |> ok

let correlated rho = { RandomDesign.Default with Rho = rho }

let heavyTailed =
    { RandomDesign.Default with
        Entries = Entries.T3
    }

let draw design seed setting =
    SeededProblem.draw design seed setting |> ok

let penaltyOf lambda shape = Penalty.create lambda shape |> ok

let twoLevels = Shape.TwoLevel(0.5, Split.Fraction 0.05)

let asDrawn = SeededProblem.asDrawn 1e-12

let columnsOf (data: Data) =
    Array.init data.Features.Columns data.Features.Column

let dataOf (columns: float[][]) (response: float[]) =
    Data.create (Matrix.ofColumns response.Length columns |> ok) response |> ok

let inner (a: float[]) (b: float[]) = Array.map2 (*) a b |> Array.sum

let combine (columns: float[][]) (coefficients: float[]) =
    Array.transpose columns |> Array.map (inner coefficients)

let refusedFor (words: string) (outcome: Result<'T, SlopeError>) =
    match outcome with
    | Error error -> Expect.stringContains error.Message words "the reason"
    | Ok _ -> failtest $"Expected an error about '{words}'"
