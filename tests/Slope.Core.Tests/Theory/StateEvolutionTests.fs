module Slope.Core.Tests.Theory.StateEvolutionTests

open Expecto
open FsCheck.FSharp
open Slope.Core
open Slope.Core.Theory
open Slope.Core.Tests

/// The normalized form of a penalty, which is sure to have a fixed point.
let private normalizedOf model (given: Penalty) =
    penalty (predict model given).Alpha1 given.Shape

/// Steps until τ stands still. Near the edge of existence that takes very many.
let private settle model normalized start =
    Seq.unfold
        (fun tau ->
            let next = StateEvolution.step model normalized tau |> ok

            if abs (next - tau) <= 1e-13 * tau then
                None
            else
                Some(next, next))
        start
    |> Seq.truncate 200_000
    |> Seq.fold (fun _ tau -> tau) start

let private plain = setting 0.2 0.5 1.0 (constant 5.0)

[<Tests>]
let tests =
    testList
        "state evolution"
        [
            property
                "iterating step reaches fixedPoint, from above and from below"
                (Gen.zip3 settings penalties (logBetween 0.05 20.0))
            <| fun ((model, _), given, factor) ->
                let normalized = normalizedOf model given
                let tau = StateEvolution.fixedPoint model normalized |> ok
                nearRelative 1e-6 tau (settle model normalized (factor * tau))
                nearRelative 1e-6 (predict model given).Tau tau

            test "so it does for other shapes, in a fit's units, and with a spectrum" {
                let inFitUnits =
                    Setting.sized Units.Fit 0.2 (Size.RowsAndFeatures(400, 800)) 1.0 (constant 0.25)
                    |> ok

                let spectral =
                    plain
                    |> Setting.withSpectrum (Spectrum.ofEigenvalues [| 0.0; 0.0; 1.0; 3.0 |] |> ok)

                for model, shape in
                    [
                        plain, Shape.Levels([ 1.0, Split.Fraction 0.1; 0.8, Split.Fraction 0.1 ], 0.6)
                        inFitUnits, Shape.Lasso
                        spectral, Shape.Lasso
                    ] do
                    let normalized = penalty 2.0 shape
                    nearRelative 1e-6 (StateEvolution.fixedPoint model normalized |> ok) (settle model normalized 10.0)

                let fixedIn model =
                    StateEvolution.fixedPoint model (penalty 2.0 Shape.Lasso) |> ok

                nearRelative 1e-9 (fixedIn plain) (fixedIn inFitUnits)
            }

            test "a step of the lasso is the plain formula" {
                let risk = Plain.risk (LimitingFunction.lasso 1.5)
                let expected = sqrt (1.0 + 4.0 * (0.8 * risk 0.0 + 0.2 * risk 2.5) / 0.5)
                nearRelative 1e-10 expected (StateEvolution.step plain (penalty 1.5 Shape.Lasso) 2.0 |> ok)
            }

            test "a huge tau drowns any prior, and leaves the error of the zero estimate" {
                let model = setting 0.2 2.0 0.0 (Prior.normal 0.0 1.0 |> ok)
                nearRelative 1e-10 (sqrt 0.1) (StateEvolution.step model (penalty 50.0 Shape.Lasso) 1e8 |> ok)
            }

            test "a fixed point needs no positive lambda" {
                let weak = penalty 0.5 Shape.Lasso
                Prediction.ofNormalized plain weak |> refused "No positive lambda"
                nearRelative 1e-6 (settle plain weak 1.0) (StateEvolution.fixedPoint plain weak |> ok)
            }

            test "errors name their cause" {
                let lasso = penalty 1.5 Shape.Lasso

                for tau in [ 0.0; -1.0; nan; infinity ] do
                    StateEvolution.step plain lasso tau |> refused "tau must be positive"

                StateEvolution.step plain lasso 1e-12 |> refused "too small"

                StateEvolution.step plain (Penalty.withRidge 1.0 lasso |> ok) 1.0
                |> refused "ridge"

                StateEvolution.fixedPoint plain (penalty 0.1 Shape.Lasso)
                |> refused "no fixed point"

                StateEvolution.fixedPoint (setting 0.05 0.8 0.0 (constant 5.0)) lasso
                |> refused "recovered exactly"
            }
        ]
