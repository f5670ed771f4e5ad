// Writes data/markers.csv: genotypes whose neighbours are correlated, and a trait that 20 of them drive.

#load "slope.fsx"

open System
open System.IO
open MathNet.Numerics.Distributions
open MathNet.Numerics.Statistics

let rows, markers, signals = 240, 400, 20
let random = Random 1

/// A chromosome keeps its last allele with this chance, so neighbouring markers have this correlation.
let linkage = 0.85

let chromosome () : int[] =
    Array.scan
        (fun last _ ->
            if random.NextDouble() < linkage then
                last
            else
                random.Next 2)
        (random.Next 2)
        [| 2..markers |]

let genotypes =
    Array.init rows (fun _ -> Array.map2 (+) (chromosome ()) (chromosome ()))

let effects =
    Array.init markers (fun marker ->
        if marker < signals then
            float (2 * random.Next 2 - 1)
        else
            0.0)
    |> Array.randomShuffleWith random

let genetic =
    genotypes
    |> Array.map (Array.fold2 (fun sum effect count -> sum + effect * float count) 0.0 effects)

// Noise of half the signal's size leaves it 80% of the variance.
let sigma = 0.5 * genetic.PopulationStandardDeviation()

let line (row: int) : string =
    $"%.2f{Normal.Sample(random, genetic[row], sigma)},"
    + String.Join(',', genotypes[row])

let header =
    "trait," + String.Join(',', Array.init markers (fun marker -> $"m{marker + 1}"))

File.WriteAllText(
    Path.Combine(__SOURCE_DIRECTORY__, "data", "markers.csv"),
    String.Join('\n', Array.append [| header |] (Array.init rows line)) + "\n"
)
