namespace Slope.Core.Posterior

open System
open Slope.Core
open Slope.Core.Inputs
open Slope.Core.Scaling

/// All that the chains of one posterior share.
[<NoComparison; NoEquality>]
type internal SignalModel =
    {
        /// The standardized columns. The penalized slots are the features that may have an effect.
        Design: DesignMatrix
        Kept: KeptBasis
        Neighbours: int[][]
        /// These three are those of the `Response`.
        Unit: float
        Observations: float
        KeptFit: float[]
        NewLikelihood: unit -> IChainLikelihood
        LogPrior: Hyperparameters -> float
    }

module internal SignalModel =
    /// The confounders are standardized vectors that may have an effect, but are no features.
    let confounded
        (confounders: float[][])
        (design: DesignMatrix)
        (kept: KeptBasis)
        (neighbours: int[][])
        (response: Response)
        : SignalModel =
        {
            Design = design
            Kept = kept
            Neighbours = neighbours
            Unit = response.Unit
            Observations = response.Observations
            KeptFit = response.KeptFit
            NewLikelihood = fun () -> WorkingResidual(design, kept.Vectors, confounders, response.NewModel())
            LogPrior = Hyperparameters.logPrior response.Observations design.PenalizedSlots
        }

    let create (design: DesignMatrix) (kept: KeptBasis) (neighbours: int[][]) (response: Response) : SignalModel =
        confounded [||] design kept neighbours response

    /// The design is that of the panel.
    let ofStatistics
        (design: DesignMatrix)
        (neighbours: int[][])
        (statistics: Marginals)
        : Result<SignalModel, SlopeError> =
        require
            (design.PenalizedSlots = design.Views.Length)
            "keep"
            "With a panel of other rows than the study's, the signal of summary statistics takes no kept features."
        |> Result.map (fun () ->
            {
                Design = design
                Kept = KeptBasis.create design
                Neighbours = neighbours
                Unit = 1.0
                Observations = float statistics.SampleSize
                KeptFit = [||]
                NewLikelihood = fun () -> StatisticsResidual(design, statistics)
                LogPrior = Hyperparameters.logPrior (float statistics.SampleSize) design.PenalizedSlots
            })

/// One draw from the posterior, in the response's `Unit`.
[<NoComparison; NoEquality>]
type internal Draw =
    {
        /// The slots that have an effect, in order, and their standardized coefficients.
        Support: int[]
        Effects: float32[]
        /// The coefficients of the kept basis, beyond the response's `KeptFit`.
        Kept: float[]
        /// The share of the variance beyond the kept columns that the effects explain.
        Explained: float
        NoiseVariance: float
        /// One over the squared standard error of a typical standardized coefficient.
        Information: float
        Hyperparameters: Hyperparameters
    }

/// What a chain found in a stretch of iterations.
[<NoComparison; NoEquality>]
type internal Segment =
    {
        Iterations: int
        /// Evenly spaced draws.
        Draws: Draw[]
        /// Each slot's mean conditional probability of an effect, which is less noisy than its share of the draws.
        Probabilities: float[]
    }

/// One Markov chain over the coefficients, their prior and the noise.
[<Sealed>]
type internal Chain(model: SignalModel, start: Hyperparameters, random: Random) =
    let residual = model.NewLikelihood()
    let coefficients = Coefficients(residual, model.Neighbours, random)
    let mutable current = start
    let walks = Hyperparameters.moves |> Array.map (fun move -> move, GuidedWalk())

    // The second update draws the kept coefficients and the confounders', so they have their say before any feature.
    do
        residual.Update random
        residual.Update random

    let iterate (sums: float[]) : unit =
        coefficients.Sweep(current.Prior, sums)
        coefficients.Swap current.Prior

        for move, walk in walks do
            let proposal = move (walk.Step random) current
            let logRatio = model.LogPrior proposal - model.LogPrior current

            let isAccepted =
                logRatio > -infinity
                && coefficients.Jump(current.Prior, proposal.Prior, logRatio)

            walk.Record isAccepted

            if isAccepted then
                current <- proposal

        residual.Update random

    let draw () : Draw =
        let variation = residual.Variation random
        let support = coefficients.Support()

        {
            Support = support
            Effects = support |> Array.map (coefficients.Value >> float32)
            Kept = Array.copy residual.Kept
            Explained =
                (if support.Length = 0 then
                     0.0
                 else
                     variation.Signal / (variation.Signal + variation.Noise))
            NoiseVariance = variation.Noise
            Information = variation.Information
            Hyperparameters = current
        }

    member _.Visits: int64 = coefficients.Visits

    /// Runs on, and keeps at most `draws` draws. The moves stay the same throughout, and adapt only at the end.
    /// `onIteration` may cancel the run.
    member _.Run(iterations: int, draws: int, onIteration: unit -> unit) : Segment =
        let sums = Array.zeroCreate<float> model.Neighbours.Length
        let spacing = (iterations + draws - 1) / draws
        let kept = ResizeArray<Draw>()

        for iteration in 1..iterations do
            onIteration ()
            iterate sums

            if iteration % spacing = 0 then
                kept.Add(draw ())

        let probabilities = sums |> Array.map (fun sum -> sum / float iterations)
        coefficients.Focus probabilities
        walks |> Array.iter (snd >> _.Adapt())

        {
            Iterations = iterations
            Draws = kept.ToArray()
            Probabilities = probabilities
        }
