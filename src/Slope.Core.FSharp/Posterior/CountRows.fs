namespace Slope.Core.Posterior

open System
open System.Runtime.CompilerServices
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Inputs
open Slope.Core.Scaling

/// Poisson counts with the means exposureᵢ·exp(offsetᵢ + scale·linearᵢ + eᵢ). The Poisson likelihood is taken as that of a
/// negative binomial with a large dispersion rᵢ: yᵢ successes in yᵢ + rᵢ trials. A Pólya–Gamma variate ωᵢ then makes the row a
/// normal observation of its log mean, as for two classes.
/// - For counts, every exposure is 1, and the eᵢ are normal with a learned variance σ², which is the overdispersion. They
///   are integrated out, so a row has the variance 1/ωᵢ + σ², and the chains move as fast for counts of 1 as of millions.
/// - For times, yᵢ is 1 for an event, eᵢ is 0, and the exposure is the learned baseline hazard over the row's time at risk.
///   That is Cox's model with Breslow's ties, and with a slight gamma frailty of variance 1/r.
[<Sealed>]
type internal CountRows(counts: float[], offsets: float[], scale: float, risks: RiskSets option) =
    /// r over the count, which puts the variance 5% above Poisson's. The ωᵢ overstate the information by a factor that
    /// grows with r, and the chains slow down in step. Here it is about 3.5.
    [<Literal>]
    let DispersionRatio = 20.0

    /// σ² stays above about this, because the sampler holds columns to five digits.
    [<Literal>]
    let LeastVariance = 1e-8

    /// The steps of log σ² range from 2 down to 2e^−this, so that some suit any number of rows.
    [<Literal>]
    let StepRange = 3.0

    let rows = counts.Length
    let typical = min 1.0 (Array.average counts)

    let dispersions =
        counts |> Array.map (fun count -> DispersionRatio * typical * max 1.0 count)

    let exposures = Array.create rows 1.0
    let mutable variance = if risks.IsSome then 0.0 else 1.0

    /// Each row's ω, and its observation of log(mean/exposure). A count starts from its own logarithm.
    let omegas = counts |> Array.map ((+) typical)
    let observed = Array.map log omegas

    let predictors (linear: float[]) : float[] = Vectors.plus scale linear offsets

    let meansOf (linear: float[]) : float[] =
        Vectors.times exposures (Array.map exp (predictors linear))

    /// The log posterior of log σ² with the eᵢ integrated out, under a flat prior of σ.
    [<MethodImpl(Lanes.Hot)>]
    let logPosterior (predictors: float[]) (variance: float) : float =
        let mutable sum = log variance

        for row in 0 .. rows - 1 do
            let total = 1.0 / omegas[row] + variance
            sum <- sum - log total - pown (observed[row] - predictors[row]) 2 / total

        0.5 * sum

    /// Draws σ² and the eᵢ, and adds those to the predictors. A Metropolis step moves σ² well where the counts are small, and
    /// a Gibbs step given the eᵢ where they are large.
    let addNoise (random: Random) (predictors: float[]) : float[] =
        let proposal =
            variance
            * exp (2.0 * Variates.normal random * exp (-StepRange * random.NextDouble()))

        if Variates.accepts random (logPosterior predictors proposal - logPosterior predictors variance) then
            variance <- proposal

        let noise =
            Array.init rows (fun row ->
                let precision = omegas[row] + 1.0 / variance

                omegas[row] * (observed[row] - predictors[row]) / precision
                + Variates.normal random / sqrt precision)

        variance <- max LeastVariance (0.5 * Vectors.dot noise noise / Variates.gamma random (0.5 * float (rows - 1)))

        Vectors.plus 1.0 noise predictors

    /// Given the frailties z, the baseline's jump at an event time is Gamma(events, Σ z·risk over the risk set).
    let drawBaseline (random: Random) (sets: RiskSets) (relative: float[]) : unit =
        let risks =
            Array.init rows (fun row ->
                relative[row] * Variates.gamma random (dispersions[row] + counts[row])
                / (dispersions[row] + exposures[row] * relative[row]))

        let nodes = sets.Events.Length

        let atRisk, hazards =
            Array.zeroCreate<float>(nodes + 1), Array.zeroCreate<float>(nodes + 1)

        for node in nodes - 1 .. -1 .. 0 do
            atRisk[node] <- atRisk[sets.Parents[node]]

            for place in sets.Starts[node] .. sets.Starts[node + 1] - 1 do
                atRisk[node] <- atRisk[node] + risks[sets.Rows[place]]

        // A row that is at risk at no event is in no node.
        Array.Clear exposures

        for node in 0 .. nodes - 1 do
            if sets.Events[node] > 0 then
                hazards[node] <- hazards[node] + Variates.gamma random (float sets.Events[node]) / atRisk[node]

            hazards[sets.Parents[node]] <- hazards[sets.Parents[node]] + hazards[node]

            for place in sets.Starts[node] .. sets.Starts[node + 1] - 1 do
                exposures[sets.Rows[place]] <- exposures[sets.Rows[place]] + hazards[node]

    interface IRowModel with
        [<MethodImpl(Lanes.Hot)>]
        member _.Update(random, linear, working, precisions) =
            let logRates =
                match risks with
                | None -> addNoise random (predictors linear)
                | Some sets ->
                    drawBaseline random sets (Array.map exp (predictors linear))
                    predictors linear

            for row in 0 .. rows - 1 do
                if exposures[row] > 0.0 then
                    // The log-odds of a success are the log rate plus this shift.
                    let shift = log (exposures[row] / dispersions[row])
                    omegas[row] <- Variates.polyaGamma random (counts[row] + dispersions[row]) (logRates[row] + shift)
                    observed[row] <- 0.5 * (counts[row] - dispersions[row]) / omegas[row] - shift
                    working[row] <- (observed[row] - offsets[row]) / scale
                    precisions[row] <- scale * scale / (1.0 / omegas[row] + variance)

        // On the scale of the log hazard, a time is the linear predictor plus extreme-value noise, of variance π²/6.
        member _.Moments(_, linear) =
            if risks.IsSome then
                struct (Array.map ((*) scale) linear, Math.PI * Math.PI / 6.0)
            else
                let means = meansOf linear

                struct (means,
                        Array.map2 (fun count mean -> pown (count - mean) 2) counts means
                        |> Array.average)

        member _.Information linear =
            meansOf linear
            |> Array.sumBy (fun mean -> scale * scale * mean / (1.0 + mean * variance))

module internal CountRows =
    /// The moment estimate of α in the variance μ + αμ², or 0 if the counts vary no more than Poisson's.
    let overdispersion (residuals: float[]) (means: float[]) : float =
        max 0.0 (Vectors.dot residuals residuals - Array.sum means)
        / Vectors.dot means means

    let private response (kept: KeptBasis) (data: Data) (counts: float[]) (risks: RiskSets option) : Response =
        let given = data.RowOffsets |> Option.defaultValue (Array.zeroCreate counts.Length)
        let mean, largest = Array.average counts, Array.max given
        // The chains then start near the null model.
        let shift =
            log (mean / Array.averageBy (fun offset -> exp (offset - largest)) given)
            - largest

        let offsets = Array.map ((+) shift) given
        let means = Array.map exp offsets

        let extra =
            if risks.IsSome then
                0.0
            else
                overdispersion (Array.map2 (-) counts means) means

        let scale = sqrt (1.0 / mean + log (1.0 + extra))

        {
            Unit = scale
            Observations = float counts.Length
            KeptFit = Array.zeroCreate kept.Vectors.Length
            NewModel = fun () -> CountRows(counts, offsets, scale, risks)
        }

    /// The rows must have no weights.
    let ofCounts (kept: KeptBasis) (data: Data) : Response = response kept data data.Y None

    /// The rows must have no weights.
    let ofTimes (kept: KeptBasis) (data: Data) : Response =
        let events = Data.eventsOf data

        Some(RiskSets.create TieMethod.Breslow (FollowUp.ofData data) (Data.weightsOf data))
        |> response kept data (events |> Array.map Convert.ToDouble)
