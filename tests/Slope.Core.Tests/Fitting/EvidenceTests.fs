/// What a fit says of itself: its convergence, and the gradients that order its ties.
module Slope.Core.Tests.EvidenceTests

open System
open Expecto
open FsCheck.FSharp
open Slope.Core
open Slope.Core.Inputs
open Slope.Core.Fitting
open Slope.Core.Tests.Cases

/// Each gradient is the derivative of the plain objective, less the penalty, along its own standardized coefficient.
let private gradientsAreDerivatives case =
    let table = table case
    let settings = { case.Settings with Groups = None }
    let fit = fitWith settings (penalty { case with Settings = settings }) (dense table)

    let residuals =
        Array.map2 (Array.map2 (-)) (Plain.targets table fit) (Plain.means settings.Family (Plain.linear table fit))

    for term, gradient in Array.zip fit.Terms (TiedTerms.gradients settings (dense table) fit) do
        let isTied =
            (fit.Terms
             |> Array.filter (fun other -> abs other.Standardized = abs term.Standardized))
                .Length
                >
                1

        Expect.equal (Double.IsNaN gradient) (not isTied) "only tied terms have one"

        if isTied then
            let slope =
                Plain.dot (Array.map2 (*) table.Weights residuals[term.Output]) table.Columns[term.Feature]
                / Array.sum table.Weights

            near 1e-6 (slope * term.Coefficient / abs term.Standardized) gradient

/// Factors spread the columns' scales over four factors of ten, which gradient steps alone cannot cross.
let private spreadGroupsConverge case =
    let random = Random case.Seed

    let factors =
        Array.init case.Features (fun _ -> 10.0 ** float (2 * random.Next 3 - 2))

    let settings =
        { case.Settings with
            Groups = Some(Array.init case.Features (fun j -> j / 3))
            MaxIterations = 500
        }

    let data = ok (Data.withFactors factors (dense (table case)))
    let largest = ok (Regression.largestLambda settings case.Shape data)

    let fit =
        fitWith settings (ok (Penalty.create (1e-3 * case.Share * max largest 0.01) case.Shape)) data

    Expect.isTrue fit.Converged $"a gap of {fit.RelativeGap} after {fit.Iterations} iterations"

[<Tests>]
let tests =
    testList
        "Evidence"
        [
            property "tied terms have the loss's gradients" anyForm gradientsAreDerivatives
            propertyAt
                0.5
                "groups with spread factors converge"
                (leastSquares |> Gen.filter (fun case -> case.Columns.IsNormal))
                spreadGroupsConverge

            test "a fit that stops short beside one huge effect has not converged" {
                let table =
                    HardSignals.table
                        {
                            Seed = 1
                            Rows = 60
                            Features = 20
                            Family = Family.Gaussian
                            Signal = HardSignals.Dominant 7.0
                            Noise = 1.0
                        }

                let after iterations method =
                    fitWith
                        { FitSettings.Default with
                            Method = method
                            Tolerance = 1e-3
                            MaxIterations = iterations
                        }
                        (ok (Penalty.create 0.5 Shape.Lasso))
                        (dense table)

                let first =
                    Seq.init 500 (fun count -> after (count + 1) Method.Ista)
                    |> Seq.find (fun fit -> fit.RelativeGap <= 1e-3)

                let exact = after 1000 Method.Automatic
                Expect.isGreaterThan (first.Objective - exact.Objective) 0.1 "the small effects are still wrong"
                Expect.equal (first.Converged, exact.Converged) (false, true) "converged"
            }

            test "times that differ by rounding are tied, at any scale" {
                for scale in [ 1e-9; 1.0; 1e9 ] do
                    let times =
                        [| 0.1 + 0.2; 0.3; 0.3001; 65.3 - 65.0; 1e-17; 0.0; 1e9 |]
                        |> Array.map ((*) scale)

                    Expect.equal
                        (TiedTimes.merge times)
                        (Array.map (Array.get times) [| 3; 3; 2; 3; 5; 5; 6 |])
                        "the earliest of each tie"
            }
        ]
