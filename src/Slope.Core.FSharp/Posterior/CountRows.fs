namespace Slope.Core.Posterior

open System
open System.Runtime.CompilerServices
open MathNet.Numerics
open Slope.Core
open Slope.Core.Numerics

/// Negative binomial counts, with the means μᵢ = exposureᵢ·exp(offsetᵢ + scale·linearᵢ) and the variances μ + μ²/r. A
/// count is yᵢ successes in yᵢ + r trials at the odds μᵢ/r, so a Pólya–Gamma variate makes it normal, as for two classes.
///
/// Without risk sets, every exposure is 1 and r is learned. With them, yᵢ is 1 for an event, and the exposure is the
/// cumulative baseline hazard at the row's time, which is learned in place of r. That is Cox's model with Breslow's ties
/// and a gamma frailty of variance 1/r.
[<Sealed>]
type internal CountRows(counts: float[], offsets: float[], scale: float, risks: RiskSets option) =
    /// r is at most this many times the mean count, where the variance is 5% above Poisson's. The latent precisions
    /// overstate the information by a factor that grows with r, and the chains slow down in step. Here it is about 3.5.
    [<Literal>]
    let MostDispersion = 20.0

    /// The steps of log r range from 1 down to e^−this, so that some suit any number of rows.
    [<Literal>]
    let StepRange = 4.0

    let most = MostDispersion * Array.average counts
    let mutable dispersion = if risks.IsSome then most else min 1.0 most
    let exposures = Array.create counts.Length 1.0

    let relativeRisks (linear: float[]) : float[] =
        Array.map2 (fun offset value -> exp (offset + scale * value)) offsets linear

    let meansOf (linear: float[]) : float[] =
        Vectors.times exposures (relativeRisks linear)

    [<MethodImpl(Lanes.Hot)>]
    let logLikelihood (means: float[]) (r: float) : float =
        let mutable sum = 0.0
        let ofZero = SpecialFunctions.GammaLn r

        for row in 0 .. counts.Length - 1 do
            sum <- sum - (counts[row] + r) * log (1.0 + means[row] / r) - counts[row] * log r

            if counts[row] > 0.0 then
                sum <- sum + SpecialFunctions.GammaLn(counts[row] + r) - ofZero

        sum

    /// A Metropolis step under a flat prior of log r.
    let drawDispersion (random: Random) (means: float[]) : unit =
        let proposal =
            dispersion
            * exp (Variates.normal random * exp (-StepRange * random.NextDouble()))

        if
            proposal <= most
            && Variates.accepts random (logLikelihood means proposal - logLikelihood means dispersion)
        then
            dispersion <- proposal

    /// Given the frailties z, the baseline's jump at an event time is Gamma(events, Σ z·risk over the risk set).
    let drawBaseline (random: Random) (sets: RiskSets) (relative: float[]) : unit =
        let jumps = Array.zeroCreate<float> sets.Events.Length
        let mutable atRisk = 0.0

        for interval in jumps.Length - 1 .. -1 .. 0 do
            for place in sets.Starts[interval] .. sets.Starts[interval + 1] - 1 do
                let row = sets.Rows[place]
                let rate = dispersion + exposures[row] * relative[row]
                atRisk <- atRisk + relative[row] * Variates.gamma random (dispersion + counts[row]) / rate

            jumps[interval] <- Variates.gamma random (float sets.Events[interval]) / atRisk

        // A row that was censored before the first event is in no interval.
        Array.Clear exposures
        let mutable hazard = 0.0

        for interval in 0 .. jumps.Length - 1 do
            hazard <- hazard + jumps[interval]

            for place in sets.Starts[interval] .. sets.Starts[interval + 1] - 1 do
                exposures[sets.Rows[place]] <- hazard

    interface IRowModel with
        [<MethodImpl(Lanes.Hot)>]
        member _.Update(random, linear, working, precisions) =
            match risks with
            | Some sets -> drawBaseline random sets (relativeRisks linear)
            | None -> drawDispersion random (relativeRisks linear)

            for row in 0 .. counts.Length - 1 do
                if exposures[row] > 0.0 then
                    let shift = offsets[row] + log (exposures[row] / dispersion)

                    let omega =
                        Variates.polyaGamma random (counts[row] + dispersion) (shift + scale * linear[row])

                    working[row] <- (0.5 * (counts[row] - dispersion) / omega - shift) / scale
                    precisions[row] <- omega * scale * scale

        member _.Moments(_, linear) =
            let means = meansOf linear
            struct (means, means |> Array.averageBy (fun mean -> mean + mean * mean / dispersion))

        member _.Information linear =
            meansOf linear
            |> Array.sumBy (fun mean -> scale * scale * mean / (1.0 + mean / dispersion))

module internal CountRows =
    /// The moment estimate of 1/r, or 0 if the counts vary no more than Poisson's.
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

        let scale = sqrt (1.0 / mean + extra)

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

        Some(RiskSets.create TieMethod.Breslow data.Y events (Data.weightsOf data))
        |> response kept data (events |> Array.map Convert.ToDouble)
