/// Corrects the forecast of discoveries by what selection really finds in the pilot.
///
/// A learned signal leans on the sampler's prior, and the forecast on normal noise. A real response can suit neither. So
/// its rows may be worth a factor m more or less than the forecast takes them for, and the pilot's own discoveries are
/// evidence of m.
module internal Slope.Core.Planning.PilotCalibration

open System
open MathNet.Numerics.Distributions
open Slope.Core.Numerics

/// The prior of log m is Student's t with this scale and 3 degrees of freedom. So m stays near 1 unless the forecast
/// clearly contradicts the pilot.
[<Literal>]
let private PriorScale = 0.35

let private logFactors: float[] = Minima.evenly 40 -2.0 2.0

/// The square root of a Poisson count has this standard deviation.
[<Literal>]
let private RootDeviation = 0.5

/// Gives each possible study its own m, drawn from the posterior after this many discoveries in this many rows.
let apply (random: Random) (rows: int) (observed: int) (studies: PossibleStudy[]) : PossibleStudy[] =
    let likelihood (logFactor: float) : float =
        studies
        |> Array.averageBy (fun study ->
            Normal.PDF(sqrt (fst (study.Found(exp logFactor * float rows))), RootDeviation, sqrt (float observed)))

    // The floor leaves the prior in place where no m can give the pilot's count.
    let weights =
        logFactors
        |> Array.map (fun logFactor ->
            StudentT.PDF(0.0, PriorScale, 3.0, logFactor)
            * max 1e-300 (likelihood logFactor))

    studies
    |> Array.map (fun study ->
        { study with
            Found = (*) (exp logFactors[Categorical.Sample(random, weights)]) >> study.Found
        })
