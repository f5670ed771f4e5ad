/// Responses with known signals, and selection on them.
module Slope.Core.Tests.Discovery.Planted

open System
open MathNet.Numerics.Distributions
open Slope.Core
open Slope.Core.Scaling
open Slope.Core.Discovery
open Slope.Core.Tests
open Slope.Core.Tests.Theory
open Slope.Core.Tests.Theory.Cases

let binomial =
    { FitSettings.Default with
        Family = Family.Binomial
    }

let dataOf columns response =
    Data.create (Columns.dense columns) response |> ok

let selectWith settings columns response =
    Discoveries.select settings oneThread 0.1 0.5 (dataOf columns response) |> ok

/// With chains that are short enough for a simulation of many runs.
let selectQuickly settings columns response =
    Discoveries.selectFor (64, 64) settings oneThread 0.1 0.5 (dataOf columns response)
    |> ok

let select columns response =
    selectWith FitSettings.Default columns response

let normals seed count =
    Normal.Samples(Random seed, 0.0, 1.0) |> Seq.take count |> Array.ofSeq

/// Each effect is a column and its size in standard errors, at a noise of 1.
let signal (columns: float[][]) (effects: (int * float) seq) =
    let rows = columns[0].Length

    effects
    |> Seq.fold
        (fun sum (column, size) ->
            Columns.standardized columns[column]
            |> Array.map2 (fun y x -> y + size * x / sqrt (float rows)) sum)
        (Array.zeroCreate rows)

let noisy seed (columns: float[][]) effects =
    Array.map2 (+) (signal columns effects) (normals (seed + 7919) columns[0].Length)

let classes (random: Random) (logOdds: float[]) =
    logOdds
    |> Array.map (fun eta ->
        if random.NextDouble() < 1.0 / (1.0 + exp -eta) then
            1.0
        else
            0.0)

/// Counts of rare words in texts of very different lengths.
let counts seed rows features =
    let random = Random seed
    let lengths = normals (seed + 1) rows |> Array.map exp

    Array.init features (fun j ->
        let rate = 0.01 + 0.3 / float (1 + j % 20)

        lengths
        |> Array.map (fun length -> float (Poisson.Sample(random, rate * length))))
    |> Array.filter (fun column -> Array.max column > 0.0)

let internal designOf columns =
    DesignMatrix.create FitSettings.Default false (dataOf columns (Array.zeroCreate (Array.head columns).Length))

let internal setupOf family columns =
    let data = dataOf columns (Array.zeroCreate (Array.head columns).Length)

    SelectionSetup.create
        { FitSettings.Default with
            Family = family
        }
        oneThread
        1.0
        data
        (designOf columns)

let leads (found: Discoveries) =
    found.Found |> Array.map _.Lead |> Array.sort
