namespace Slope.Core.Posterior

open System.Collections.Generic
open Slope.Core.Numerics
open Slope.Core.Inputs
open Slope.Core.Scaling
open Slope.Core.Theory

/// The pooled draws of all chains, by feature and in the data's units. It holds none of the data.
[<Sealed>]
type internal PosteriorDraws(model: SignalModel, sample: Sample) =
    let draws = sample.Segments |> Array.collect _.Draws
    let views, penalized = model.Design.Views, model.Design.PenalizedSlots
    let unit, features = model.Unit, model.Design.Store.Count
    let combinations, keptFit = model.Kept.Combinations, model.KeptFit

    let slots = DesignMatrix.penalizedSlotsOf model.Design

    let probabilities =
        let found = Array.zeroCreate<float> features
        let iterations = float (sample.Segments |> Array.sumBy _.Iterations)

        for slot in 0 .. views.Length - 1 do
            found[views[slot].Column] <-
                if slot < penalized then
                    let sum =
                        sample.Segments
                        |> Array.sumBy (fun segment -> segment.Probabilities[slot] * float segment.Iterations)

                    min 1.0 (sum / iterations)
                else
                    1.0

        found

    /// The interval, the mean and the variance of each feature's coefficient.
    let effects, means, variances =
        let nonzero = Dictionary<int, ResizeArray<float>>()

        let add (view: View) (standardized: float) : unit =
            if not (nonzero.ContainsKey view.Column) then
                nonzero[view.Column] <- ResizeArray()

            nonzero[view.Column].Add(standardized * view.Scale)

        for draw in draws do
            Array.iter2 (fun slot effect -> add views[slot] (unit * float effect)) draw.Support draw.Effects

            Vectors.plus unit draw.Kept keptFit
            |> Vectors.combine (Array.zeroCreate (views.Length - penalized)) 1.0 combinations
            |> Array.iteri (fun index -> add views[penalized + index])

        let intervals = Array.zeroCreate<CredibleInterval> features

        let means, variances =
            Array.zeroCreate<float> features, Array.zeroCreate<float> features

        let count = float draws.Length

        for KeyValue(feature, found) in nonzero do
            let values = found.ToArray()
            let mean = Array.sum values / count
            let zeros = count - float values.Length
            intervals[feature] <- CredibleInterval.OfNonzero(draws.Length, values)
            means[feature] <- mean

            variances[feature] <-
                (Array.sumBy (fun value -> pown (value - mean) 2) values + zeros * mean * mean)
                / count

        intervals, means, variances

    member _.Draws: Draw[] = draws
    member _.Unit: float = unit

    /// The draws by feature. For two classes the effects are in log-odds, and σ has no meaning.
    member _.Signals: SignalDraw[] =
        draws
        |> Array.map (fun draw ->
            {
                Features = draw.Support |> Array.map (fun slot -> views[slot].Column)
                Effects = draw.Effects |> Array.map (fun effect -> unit * float effect)
                Sigma = unit * sqrt draw.NoiseVariance
                Explained = draw.Explained
            })

    /// The number of features that may have an effect.
    member _.Candidates: int = penalized

    member _.Probabilities: float[] = probabilities
    member _.Effects: CredibleInterval[] = effects
    member _.Means: float[] = means
    member _.Variances: float[] = variances

    member _.IsCandidate(feature: int) : bool = slots[feature] >= 0

    member _.Interval(measure: Draw -> float) : CredibleInterval =
        CredibleInterval.Of(Array.map measure draws)

    /// Each draw says which features are true, and so gives a list one FDP and one TPP.
    member _.Rates(list: int seq) : SelectionRates =
        let isListed = Array.zeroCreate<bool> penalized

        for feature in list do
            if slots[feature] >= 0 then
                isListed[slots[feature]] <- true

        let count (within: int seq) : float =
            within |> Seq.sumBy (fun slot -> if isListed[slot] then 1.0 else 0.0)

        let listed = count (seq { 0 .. penalized - 1 })
        let hits = draws |> Array.map (_.Support >> count)

        SelectionRates(
            CredibleInterval.Of(hits |> Array.map (fun found -> (listed - found) / max 1.0 listed)),
            CredibleInterval.Of(Array.map2 (fun found draw -> found / max 1.0 (float draw.Support.Length)) hits draws)
        )
