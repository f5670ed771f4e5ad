// Measures the coverage of --inference and the false discovery rate of --fdr on seeded problems.
// `dotnet fsi samples/inference.fsx` is a small trial, and `dotnet fsi samples/inference.fsx full` gives the manual's tables.

#load "slope.fsx"

open Slope

let isFull = Array.contains "full" fsi.CommandLineArgs
let features, runs = if isFull then 2000, 20 else 400, 4

/// Each quantity that a seed gives, as its mean over the seeds with a standard error.
let overSeeds (count: int) (measure: int -> float[]) : string =
    let cell (values: float[]) : string =
        let measured: Core.Simulation.Measured = { Values = values }
        $"%.3f{measured.Mean} ± %.3f{measured.StandardError.Value}"

    Array.Parallel.init count (fun run -> measure (run + 1))
    |> Array.transpose
    |> Array.map cell
    |> String.concat "  "

let share (holds: bool seq) : float =
    holds |> Seq.averageBy (fun isTrue -> if isTrue then 1.0 else 0.0)

let coverage (design: RandomDesign) (seed: int) : float[] =
    // Coefficients and levels shrink as 1/√n, so that each size has the same difficulty.
    let unit = 1.0 / sqrt (float (features / 2))

    let setting =
        TheorySetting.OfSize(0.1, features / 2, features, 1.0, Prior.Constant(5.0 * unit), TheoryUnits.Fit)

    let problem = SlopeSimulation.Draw(setting, seed, design)

    let model =
        SlopeRegression.Fit(problem.Data, Penalty.TwoLevel(2.0 * unit, 1.2 * unit, Split.Fraction 0.05))

    let inference = SlopeInference.Estimate(model, problem.Data)

    let covered (counts: float -> bool) : float =
        Seq.zip problem.Coefficients inference.Features
        |> Seq.filter (fst >> counts)
        |> Seq.map (fun (truth, feature) -> feature.Lower <= truth && truth <= feature.Upper)
        |> share

    [|
        covered (fun _ -> true)
        covered (fun truth -> truth <> 0.0)
        problem.Measure(model.Coefficients).Fdp
        inference.EstimatedFdp
        inference.Correlation.Excess
        share [ inference.Correlation.IsCorrelated ]
    |]

printfn $"95%% intervals at {features / 2} rows and {features} features, over {runs} runs"
printfn "entries   rho  all covered    nonzero covered  FDP          estimated FDP  excess         warned"

for entries, rho in
    [
        EntryDistribution.Gaussian, 0.0
        EntryDistribution.Gaussian, 0.3
        EntryDistribution.Gaussian, 0.8
        EntryDistribution.T3, 0.0
    ] do
    printfn $"%-8O{entries}  %.1f{rho}  {overSeeds runs (coverage (RandomDesign(Entries = entries, Rho = rho)))}"

let columns, trials = if isFull then 1000, 150 else 400, 12

let selection (signals: int) (rho: float) (seed: int) : float[] =
    // Each signal is 1.5 times the size that the largest of p noise terms reaches.
    let rows = columns / 2
    let size = 1.5 * sqrt (2.0 * log (float columns) / float rows)

    let setting =
        TheorySetting.OfSize(float signals / float columns, rows, columns, 1.0, Prior.Constant size, TheoryUnits.Fit)

    let problem = SlopeSimulation.Draw(setting, seed, RandomDesign(Rho = rho))

    [|
        for sigma in [ System.Nullable 1.0; System.Nullable() ] do
            let recovery =
                problem.Measure(SlopeRegression.SelectAtFdr(problem.Data, 0.1, sigma).Model.Coefficients)

            recovery.Fdp
            recovery.Tpp
    |]

printfn $"\nSelection at a rate of 0.1, at {columns / 2} rows and {columns} features, over {trials} runs"
printfn "              noise given                   noise estimated"
printfn "signals  rho  FDR            TPP            FDR            TPP"

for signals, rho in
    (if isFull then
         [ 5, 0.0; 10, 0.0; 20, 0.0; 50, 0.0; 10, 0.8 ]
     else
         [ 5, 0.0; 5, 0.8 ]) do
    printfn $"%7d{signals}  %.1f{rho}  {overSeeds trials (selection signals rho)}"
