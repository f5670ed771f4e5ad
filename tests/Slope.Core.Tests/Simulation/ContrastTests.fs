module Slope.Core.Tests.ContrastTests

open System
open Expecto
open MathNet.Numerics.Distributions
open Slope.Core
open Slope.Core.Penalties
open Slope.Core.Simulation
open Slope.Core.Intervals
open Slope.Core.Tests.Cases

let private tables =
    lazy
        (Array.init 400 (fun seed ->
            HardSignals.table
                {
                    Seed = seed + 1000
                    Rows = 120
                    Features = 60
                    Family = Family.Gaussian
                    Signal = HardSignals.Sparse 5
                    Noise = 1.0
                }))

/// The estimates for a category with these effects, whose rarest level has a tenth of the rows, beside 60 columns.
let private estimates (effects: float[]) keep weighted firstIndicator seed =
    let random = Random seed
    let plain = tables.Value[seed]

    let levelOf =
        Array.init 120 (fun row ->
            if row < 12 then
                1
            else
                Categorical.Sample(
                    random,
                    effects
                    |> Array.mapi (fun level _ -> if level = 1 && effects.Length > 2 then 0.0 else 1.0)
                ))

    let indicators =
        [|
            for level in firstIndicator .. effects.Length - 1 ->
                levelOf |> Array.map (fun own -> if own = level then 1.0 else 0.0)
        |]

    let columns = Array.init indicators.Length id

    let data =
        dense
            { plain with
                Columns = Array.append indicators plain.Columns
                Response = Array.map2 (fun y level -> y + effects[level]) plain.Response levelOf
                Weights =
                    plain.Weights
                    |> Array.mapi (fun row _ -> if weighted then float (1 + row % 4) else 1.0)
            }
        |> Data.withCategories [| columns |]
        |> ok

    let settings =
        { FitSettings.Default with
            Keep = if keep then List.ofArray columns else []
        }

    let fit = fitWith settings (ok (Penalty.twoLevel 0.12 0.06 (Split.Top 6))) data
    (ok (Inference.ofFit settings Control.Default 0.95 data fit)).Features[.. indicators.Length - 1]

[<Tests>]
let tests =
    testList
        "Contrasts"
        [
            for name, effects, keep, weighted, firstIndicator in
                [
                    "two levels", [| 0.0; 1.0 |], false, false, 0
                    "five levels", [| 0.5; 1.5; 0.5; -1.0; 0.7 |], false, false, 0
                    "kept levels", [| 0.5; 1.5; 0.5; -1.0 |], true, false, 0
                    "weighted rows", [| 0.5; 1.5; 0.5; -1.0 |], false, true, 0
                    "a reference with no indicator", [| 0.5; 1.5; 0.5; -1.0 |], false, false, 1
                ] do
                test $"with {name}, they are unbiased and cover 95%% of 400 runs" {
                    let runs = Array.init 400 (estimates effects keep weighted firstIndicator)

                    for level in 1 .. effects.Length - 1 do
                        let truth = effects[level] - effects[0]
                        let own = runs |> Array.map (Array.item (level - firstIndicator))
                        // Both bounds are three standard errors.
                        near (0.15 * (own |> Array.averageBy _.StandardError)) truth (own |> Array.averageBy _.Estimate)

                        near
                            0.033
                            0.95
                            (own
                             |> Array.averageBy (fun one ->
                                 if one.Lower <= truth && truth <= one.Upper then
                                     1.0
                                 else
                                     0.0))

                    if firstIndicator = 0 then
                        Expect.equal
                            runs.[0].[0]
                            {
                                Estimate = 0.0
                                StandardError = 0.0
                                Lower = 0.0
                                Upper = 0.0
                                PValue = 1.0
                            }
                            "the reference"
                }
        ]
