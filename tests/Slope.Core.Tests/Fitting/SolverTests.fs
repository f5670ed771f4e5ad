module Slope.Core.Tests.SolverTests

open Expecto
open FsCheck.FSharp
open Slope.Core
open Slope.Core.Solvers
open Slope.Core.Tests.Cases

/// The plain gap allows for its own rounding, and for the free coefficients' gradients not being exactly zero.
let private certified settings table (fit: Fit) =
    let primal, dual, freeGradient = Plain.objectives settings table fit
    Expect.isTrue fit.Converged $"converged, with a gap of {fit.RelativeGap} after {fit.Iterations} iterations"
    near (1e-9 * (1.0 + primal)) primal fit.Objective
    near (1.01e-6 * primal + 1e-10) primal dual
    near 1e-8 0.0 freeGradient

    Expect.all
        fit.Terms
        (fun term ->
            not settings.NonNegative
            || term.Coefficient > 0.0
            || List.contains term.Feature settings.Keep)
        "signs"

let private isCertified case =
    let table = table case
    certified case.Settings table (fitWith case.Settings (penalty case) (dense table))

let private sameObjective (expected: Fit) (actual: Fit) =
    near (2e-6 * expected.Objective + 1e-14) expected.Objective actual.Objective

/// Both sides solve to a gap so small that their predictions, which are unique, must agree too.
let private sameFit case change =
    let settings = { case.Settings with Tolerance = 1e-10 }
    let table, penalty = table case, penalty case
    let expected = fitWith settings penalty (dense table)

    let actual =
        change settings table ||> fun settings data -> fitWith settings penalty data

    let means fit =
        Plain.means settings.Family (Plain.linear table fit) |> Array.concat

    sameObjective expected actual
    allNear 2e-3 (means expected) (means actual)

let private pickRows rows (table: Plain.Table) : Plain.Table =
    let pick (values: float[]) = Array.map (Array.get values) rows

    {
        Columns = Array.map pick table.Columns
        Response = pick table.Response
        Weights = pick table.Weights
        Offsets = Option.map pick table.Offsets
    }

let private repeated (table: Plain.Table) =
    let copies =
        table
        |> pickRows (
            table.Weights
            |> Array.mapi (fun row weight -> Array.create (int weight) row)
            |> Array.concat
        )

    { copies with
        Weights = Array.map (fun _ -> 1.0) copies.Weights
    }

let private withIgnoredOutlier (table: Plain.Table) : Plain.Table =
    let longer =
        table |> pickRows [| 0; yield! seq { 0 .. table.Response.Length - 1 } |]

    { longer with
        Weights = Array.updateAt 0 0.0 longer.Weights
        Columns = longer.Columns |> Array.map (Array.updateAt 0 1e200)
    }

let private ungrouped (case: Case) =
    { case with
        Settings = { case.Settings with Groups = None }
    }

[<Tests>]
let tests =
    testList
        "Solver"
        [
            propertyAt 4.0 "a least-squares fit passes the plain certificate" leastSquares isCertified
            propertyAt 4.0 "a fit of any family and form passes the plain certificate" anyForm isCertified

            propertyAt 0.6 "every step of a path passes it, and the first selects nothing" anyForm (fun case ->
                let table = table case

                let path =
                    { PathSettings.Default with
                        Steps = 12
                        MinRatio = Some 0.01
                    }

                let fits =
                    ok (Regression.path case.Settings path Control.Default case.Shape (dense table))

                Array.iter (certified case.Settings table) fits
                Expect.isEmpty (Fit.selected fits[0] |> Array.except case.Settings.Keep) "the first step")

            test "a copy of a kept column gives no strength to enter at" {
                let kept = Array.init 9 (fun row -> sin (float row))
                let matrix = Matrix.ofColumns 9 [| kept; Array.map ((*) 3.0) kept |] |> ok
                let data = Data.create matrix (Array.init 9 (fun row -> sqrt (float row))) |> ok

                Expect.equal
                    (Regression.largestLambda
                        { FitSettings.Default with
                            Keep = [ 0 ]
                        }
                        Shape.Lasso
                        data
                     |> ok)
                    0.0
                    "lambda"
            }

            test "groups of nearly collinear columns, beside a kept one, are certified" {
                let groups = Array.init 21 (fun j -> j * j % 11)

                let settings =
                    { FitSettings.Default with
                        Keep = [ 1 ]
                        Groups = Some groups
                    }

                let shape = Shape.Gaussian(0.2, Some 60)

                let table =
                    table
                        {
                            Seed = 894756
                            Rows = 8
                            Features = 21
                            Columns = Normal 0.99
                            Weighted = true
                            WithOffsets = false
                            Settings = settings
                            Shape = shape
                            Share = 1.0
                        }

                let path =
                    { PathSettings.Default with
                        Steps = 12
                        MinRatio = Some 0.01
                    }

                ok (Regression.path settings path Control.Default shape (dense table))
                |> Array.iter (certified settings table)
            }

            propertyAt 0.5 "just below the largest strength something is selected" leastSquares (fun case ->
                let data = dense (table case)
                let largest = ok (Regression.largestLambda case.Settings case.Shape data)

                let fit =
                    fitWith
                        { case.Settings with Tolerance = 1e-10 }
                        (ok (Penalty.create (0.999 * largest) case.Shape))
                        data

                Expect.isNonEmpty fit.Terms "terms")

            propertyAt
                0.5
                "the objective equals FISTA's within the gap"
                (anyForm |> Gen.filter (fun case -> case.Share > 0.03 && case.Features < 60))
                (fun case ->
                    let fit method =
                        fitWith { case.Settings with Method = method } (penalty case) (dense (table case))

                    let plain = fit Method.Fista
                    certified case.Settings (table case) plain
                    sameObjective plain (fit Method.Automatic))

            propertyAt
                0.2
                "and ISTA's"
                (leastSquares
                 |> Gen.filter (fun case -> case.Share > 0.1 && case.Columns = Normal 0.0))
                (fun case ->
                    let fit method =
                        fitWith { case.Settings with Method = method } (penalty case) (dense (table case))

                    sameObjective (fit Method.Ista) (fit Method.Automatic))

            property "sparse data gives the dense fit" anyForm (fun case ->
                sameFit case (fun settings table -> settings, sparse table))

            property "whole weights equal repeated rows" anyForm (fun case ->
                let weighted = { case with Weighted = true }

                let largest table =
                    ok (Regression.largestLambda case.Settings case.Shape (dense table))

                near
                    (1e-8 * (1.0 + largest (table weighted)))
                    (largest (table weighted))
                    (largest (repeated (table weighted)))

                sameFit weighted (fun settings table -> settings, dense (repeated table)))

            property "a row of weight zero is a dropped row, whatever it holds" anyForm (fun case ->
                sameFit case (fun settings table ->
                    settings, (if case.Seed % 2 = 0 then dense else sparse) (withIgnoredOutlier table)))

            propertyAt
                0.5
                "groups of one equal no groups"
                (anyForm |> Gen.filter (fun case -> case.Settings.Family <> Family.Multinomial))
                (fun case ->
                    sameFit (ungrouped case) (fun settings table ->
                        { settings with
                            Groups = Some(Array.init case.Features (~-))
                        },
                        dense table))

            property
                "a column's units do not change a standardized fit"
                (Gen.zip leastSquares (Gen.elements [ 1e-9; 1e9; 1e-200; 1e200 ]))
                (fun (case, units) ->
                    let table = table case

                    let scaled =
                        { table with
                            Columns =
                                table.Columns
                                |> Array.mapi (fun j -> Array.map ((*) (if j % 2 = 0 then units else 1.0)))
                        }

                    let predict table =
                        fitWith { case.Settings with Tolerance = 1e-11 } (penalty case) (dense table)
                        |> Fit.predict (dense table).Features
                        |> ok

                    allNear 1e-4 (predict table) (predict scaled))

            property
                "a constant column is as good as absent"
                (Gen.zip leastSquares (Gen.elements [ 0.0; 0.1; -7e12 ]))
                (fun (case, value) ->
                    let table = table case

                    let wider =
                        { table with
                            Columns = Array.append [| Array.create case.Rows value |] table.Columns
                        }

                    let coefficients data =
                        Fit.coefficients 0 (fitWith case.Settings (penalty case) data)

                    Expect.equal (Array.head (coefficients (sparse wider))) 0.0 "sparse"

                    Expect.equal
                        (coefficients (dense wider))
                        (Array.append [| 0.0 |] (coefficients (dense table)))
                        "dense")

            property
                "a relaxed fit keeps signs and ties, and is least among those that do"
                (anyForm |> Gen.map ungrouped |> Gen.filter (fun case -> case.Share > 0.1))
                (fun case ->
                    let table, penalty = table case, penalty case
                    let first = fitWith case.Settings penalty (dense table)

                    match Regression.fit { case.Settings with Relax = true } Control.Default penalty (dense table) with
                    | Error error -> Expect.notEqual case.Settings.Family Family.Gaussian error.Message
                    | Ok relaxed ->
                        let value (term: Term) =
                            relaxed.Terms
                            |> Array.sumBy (fun t ->
                                if (t.Feature, t.Output) = (term.Feature, term.Output) then
                                    t.Standardized * float (sign term.Standardized)
                                else
                                    0.0)

                        let residuals =
                            Array.map2
                                (Array.map3 (fun w y mu -> w * (y - mu)) table.Weights)
                                (Plain.targets table relaxed)
                                (Plain.means first.Family (Plain.linear table relaxed))

                        let pull (term: Term) =
                            Plain.dot table.Columns[term.Feature] residuals[term.Output] * term.Coefficient
                            / Array.sum table.Weights

                        Expect.isEmpty (Fit.selected relaxed |> Array.except (Fit.selected first)) "zeros stay"

                        for _, cluster in
                            first.Terms
                            |> Array.filter (fun term -> not (List.contains term.Feature case.Settings.Keep))
                            |> Array.groupBy (fun term -> abs term.Standardized) do
                            let size = cluster |> Array.map value |> Array.distinct |> Array.exactlyOne
                            let slope = Array.sumBy pull cluster

                            Expect.isTrue
                                (size >= 0.0 && slope < 1e-6 && (size = 0.0 || slope > -1e-6))
                                $"size {size}, slope {slope}")
        ]
