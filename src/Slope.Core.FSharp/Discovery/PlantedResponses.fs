/// Responses like the user's own, with known signals on top of the kept columns' effects. Each keeps what limits the
/// power: the noise of numbers, the number of cases or events, and the total and the overdispersion of counts.
module internal Slope.Core.Discovery.PlantedResponses

open System
open MathNet.Numerics.Distributions
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Scaling

/// Whether each value is one of the `count` least.
let private least (count: int) (values: float[]) : bool[] =
    let limit = (Array.sort values)[count - 1]
    values |> Array.map (fun value -> value <= limit)

/// A wild bootstrap: each row's own residual with a random sign, plus normal noise for the variance σ²·leverage that the
/// fit took from it.
let private numbers (deviation: float) (model: Submodel) : Random -> float[] -> float[] =
    let leverages = Submodel.leverages model

    fun random ->
        Array.mapi (fun row linear ->
            linear
            + float (2 * random.Next 2 - 1) * model.Residuals[row]
            + deviation * sqrt leverages[row] * Variates.normal random)

/// The cases are the rows whose log-odds plus logistic noise are largest.
let private classes (cases: int) (random: Random) (logOdds: float[]) : float[] =
    logOdds
    |> Array.map (fun eta -> log (Variates.exponential random / Variates.exponential random) - eta)
    |> least cases
    |> Array.map Convert.ToDouble

/// The total is shared out in proportion to each row's mean, times a gamma variate for the overdispersion.
let private counts (total: float) (overdispersion: float) (random: Random) (logMeans: float[]) : float[] =
    let largest = Array.max logMeans

    let noise () : float =
        if overdispersion > 0.0 then
            Variates.gamma random (1.0 / overdispersion)
        else
            1.0

    let shares =
        logMeans
        |> Array.map (fun eta -> exp (eta - largest) * noise ())
        |> Vectors.normalized

    // Math.NET's Poisson variates are 32-bit, and from this mean on they are normal to three digits.
    let normalFrom = 1e6

    let drawn =
        shares
        |> Array.map (fun share ->
            match share * total with
            | mean when mean >= normalFrom -> round (mean + sqrt mean * Variates.normal random)
            | mean when mean > 0.0 -> float (Poisson.Sample(random, mean))
            | _ -> 0.0)

    // A response needs one count at least.
    if Array.max drawn = 0.0 then
        drawn[Array.IndexOf(shares, Array.max shares)] <- 1.0

    drawn

/// Exponential times, which are censored once as many events have been seen as the data has.
let private times (data: Data) (random: Random) (logRisks: float[]) : Data =
    let uncensored =
        logRisks |> Array.map (fun eta -> Variates.exponential random * exp -eta)

    let events = least (Data.eventsOf data |> Array.filter id).Length uncensored

    { data with
        Y = uncensored
        Events = Some events
        Entries = None
    }

/// Draws the data with a response in which some slots have effects. Their sizes are in standard errors of a lone column's
/// coefficient.
let draw (setup: SelectionSetup) (models: ResponseModels) (data: Data) : Random -> int[] -> float[] -> Data =
    let baseline, model, rows = models.Baseline, models.Model, float setup.Rows
    let information = Array.sum baseline.Weights

    let withResponse (respond: Random -> float[] -> float[]) (random: Random) (linear: float[]) : Data =
        { data with Y = respond random linear }

    let error, respond =
        match models.Noise with
        | RowNoise.Numbers _ ->
            let variance =
                max (Screening.leastVariance baseline) (model.ResidualSquares / float model.ResidualDf)

            sqrt (variance / rows), withResponse (numbers (sqrt variance) model)
        | RowNoise.Classes -> 1.0 / sqrt information, withResponse (classes (int (Array.sum data.Y)))
        | RowNoise.Counts _ when setup.Family.Kind.IsTimes -> 1.0 / sqrt information, times data
        | RowNoise.Counts overdispersion ->
            sqrt (1.0 / information + overdispersion / rows), withResponse (counts (Array.sum data.Y) overdispersion)

    fun random slots sizes ->
        Vectors.plus error (DesignMatrix.product setup.Design slots sizes) baseline.Linear
        |> respond random
