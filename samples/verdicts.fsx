// How often tuning claims to beat the null model, and how often a category's interval covers its true contrast.
// Arguments: the number of runs, and then any CSV files whose columns to use as well, each with its response first.
#load "slope.fsx"

open System
open MathNet.Numerics.Distributions
open Slope
open Slope.Data

let arguments = List.ofArray fsi.CommandLineArgs[1..]
let runs = arguments |> List.tryHead |> Option.fold (fun _ text -> int text) 3

let normals (random: Random) (count: int) : float[] =
    Array.init count (fun _ -> Normal.Sample(random, 0.0, 1.0))

let rate (holds: Random -> bool) : string =
    let share =
        Array.Parallel.init runs (Random >> holds) |> Array.averageBy Convert.ToDouble

    $"%.3f{share} ± %.3f{sqrt (share * (1.0 - share) / float runs)}"

/// Noise, plus an effect of its size on each of some random columns.
let planted (random: Random) (effects: int) (columns: float[][]) : float[] =
    Array.randomSampleWith random effects columns
    |> Array.fold (Array.map2 (+)) (normals random columns[0].Length)

let beatsNull (family: Family) (data: Dataset) : bool =
    SlopeRegression.Tune(data, TuneOptions(Family = family, Threads = 1)).AgainstNull = Comparison.Better

/// Three levels, of which the second has an effect of 1, beside three other effects.
let covers (random: Random) (columns: float[][]) : bool =
    let levelOf =
        Array.init columns[0].Length (fun row -> row % 3)
        |> Array.randomShuffleWith random

    let indicators =
        Array.init 3 (fun level -> levelOf |> Array.map ((=) level >> Convert.ToDouble))

    let names = [ "g=a"; "g=b"; "g=c"; yield! Seq.init columns.Length string ]

    let options =
        DatasetOptions(FeatureNames = names, Categories = [ Category("g", [ "a"; "b"; "c" ]) ])

    let response = Array.map2 (+) indicators[1] (planted random 3 columns)
    let data = Dataset.FromColumns(Array.append indicators columns, response, options)
    let strength = sqrt (2.0 * log (float columns.Length) / float response.Length)
    let penalty = Penalty.TwoLevel(strength, 0.5 * strength, Split.Top 5)
    let model = SlopeRegression.Fit(data, penalty)
    let contrast = SlopeInference.Estimate(model, data).Features[1]
    contrast.Lower <= 1.0 && 1.0 <= contrast.Upper

let report (name: string) (draw: Random -> float[][]) : unit =
    let claims (family: Family) (effects: int) (respond: float -> float) (random: Random) : bool =
        let columns = draw random
        beatsNull family (Dataset.FromColumns(columns, Array.map respond (planted random effects columns)))

    // The hazard is e to the effects, and about a third of the rows are censored.
    let claimsOfTimes (effects: int) (random: Random) : bool =
        let columns = draw random
        let wait (rate: float) : float = Exponential.Sample(random, rate)

        let risks =
            Array.randomSampleWith random effects columns
            |> Array.fold (Array.map2 (+)) (Array.zeroCreate columns[0].Length)

        let ends = risks |> Array.map (fun risk -> wait (exp risk), wait 0.5)

        let options =
            DatasetOptions(Events = Array.map (fun (event, exit) -> event < exit) ends)

        beatsNull
            Family.Cox
            (Dataset.FromColumns(columns, Array.map (fun (event, exit) -> min event exit) ends, options))

    let cells =
        [
            claims Family.Gaussian 0 id
            claims Family.Binomial 0 ((<) 0.0 >> Convert.ToDouble)
            claims Family.Tweedie 0 (max 0.0)
            claimsOfTimes 0
            claims Family.Gaussian 3 id
            claimsOfTimes 3
            fun random -> covers random (draw random)
        ]

    printfn $"""| {name} | {String.Join(" | ", List.map rate cells)} |"""

printfn
    "| columns | noise | noise, two classes | noise, Tweedie | noise, Cox | three effects | three effects, Cox | contrast covered |"

printfn "|---|---|---|---|---|---|---|---|"

for rows, features in [ 80, 200; 30, 100; 100, 20 ] do
    report $"independent, {rows} × {features}" (fun random -> Array.init features (fun _ -> normals random rows))

for path in List.skip (min 1 arguments.Length) arguments do
    let data = DataFile.Read(path, ReadOptions(Target = "1")).Dataset

    let standardized (column: float[]) : float[] option =
        let mean = Array.average column

        let deviation =
            sqrt (column |> Array.averageBy (fun value -> (value - mean) ** 2.0))

        if deviation > 0.0 then
            Some(column |> Array.map (fun value -> (value - mean) / deviation))
        else
            None

    let columns = Array.init data.Features data.Column |> Array.choose standardized
    report $"{IO.Path.GetFileNameWithoutExtension path}, {data.Rows} × {columns.Length}" (fun _ -> columns)

let unrelatedWalks (random: Random) : bool =
    let walk () : float[] =
        normals random 199 |> Array.scan (+) 0.0

    let options = DatasetOptions(Order = Array.init 200 float)
    beatsNull Family.Gaussian (Dataset.FromColumns(Array.init 30 (fun _ -> walk ()), walk (), options))

printfn $"\nUnrelated random walks in order, 200 × 30: {rate unrelatedWalks}"
