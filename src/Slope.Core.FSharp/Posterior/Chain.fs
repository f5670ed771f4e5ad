namespace Slope.Core.Posterior

open System
open Slope.Core.Scaling

/// All that the chains of one posterior share.
[<NoComparison; NoEquality>]
type internal SignalModel =
    {
        /// The standardized columns. The penalized slots are the features that may have an effect.
        Design: DesignMatrix
        Kept: KeptBasis
        /// Standardized vectors that may have an effect, but are no features.
        Confounders: float[][]
        Neighbours: int[][]
        Response: Response
        LogPrior: Hyperparameters -> float
    }

module internal SignalModel =
    let create (design: DesignMatrix) (kept: KeptBasis) (neighbours: int[][]) (response: Response) : SignalModel =
        {
            Design = design
            Kept = kept
            Confounders = [||]
            Neighbours = neighbours
            Response = response
            LogPrior = Hyperparameters.logPrior response.Observations design.PenalizedSlots
        }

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
    let rows = model.Response.NewModel()

    let residual =
        WorkingResidual(model.Design, model.Kept.Vectors, model.Confounders, rows)

    let coefficients = Coefficients(residual, model.Neighbours, random)
    let mutable current = start
    let walks = Hyperparameters.moves |> Array.map (fun move -> move, GuidedWalk())

    // The second update draws the kept coefficients and the confounders', so they have their say before any feature.
    do
        residual.UpdateRows random
        residual.UpdateRows random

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

        residual.UpdateRows random

    let draw () : Draw =
        let weights = model.Design.Weights
        let struct (means, noise) = rows.Moments(random, residual.Linear)

        let signal =
            KeptBasis.residual weights model.Kept.Vectors means
            |> KeptBasis.meanSquare weights

        let support = coefficients.Support()

        {
            Support = support
            Effects = support |> Array.map (coefficients.Value >> float32)
            Kept = Array.copy residual.Kept
            Explained =
                (if support.Length = 0 then
                     0.0
                 else
                     signal / (signal + noise))
            NoiseVariance = noise
            Information = rows.Information residual.Linear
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
