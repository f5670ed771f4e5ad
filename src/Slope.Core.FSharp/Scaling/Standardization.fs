namespace Slope.Core.Scaling

open Slope.Core
open Slope.Core.Inputs

/// Which features a fit uses, in which order, and how each is centred and scaled. A *slot* is a position in that order:
/// the penalized features come first, group by group, then the unpenalized ones, and then any column of ones.
[<NoComparison; NoEquality>]
type internal Standardization =
    {
        /// The feature, the centre and the scale of each slot.
        Views: View[]
        /// Whether the features are centred, as they are with an intercept.
        IsCentred: bool
        /// The mean of every feature, including those that have no slot.
        Means: float[]
        PenalizedSlots: int
        /// Each penalized slot's penalty factor, times √size in a group. The solver's variable is the standardized
        /// coefficient times this, so the penalty needs no factors of its own.
        PenaltyFactors: float[]
        /// The first slot of each group, and then PenalizedSlots.
        GroupStarts: int[] option
    }

    member this.Features: int = this.Means.Length

module internal Standardization =
    /// Features in the order of their groups, and where each group starts.
    let private byGroup (labels: int[]) (features: int[]) : int[] * int[] =
        let groups = features |> Array.groupBy (Array.get labels) |> Array.map snd
        Array.concat groups, Array.scan (fun start (group: int[]) -> start + group.Length) 0 groups

    /// Needs only each feature's mean and standard deviation. A constant feature gets no slot, unless it can act as the
    /// missing intercept and needs no scaling.
    let create
        (settings: FitSettings)
        (withOnes: bool)
        (factors: float[] option)
        (means: float[])
        (deviations: float[])
        : Standardization =
        let isKept = Array.zeroCreate<bool> means.Length
        settings.Keep |> List.iter (fun feature -> isKept[feature] <- true)

        let isUsed (feature: int) : bool =
            let isUnscaled = isKept[feature] || not settings.Standardize

            deviations[feature] > 0.0
            || (means[feature] <> 0.0 && not settings.Intercept && isUnscaled)

        let kept, ungrouped =
            Array.init means.Length id
            |> Array.filter isUsed
            |> Array.partition (Array.get isKept)

        let grouped = settings.Groups |> Option.map (fun labels -> byGroup labels ungrouped)
        let penalized = grouped |> Option.map fst |> Option.defaultValue ungrouped

        let penaltyFactors =
            match factors with
            | Some factors -> Array.map (Array.get factors) penalized
            | None -> Array.create penalized.Length 1.0

        for _, starts in Option.toList grouped do
            for start, finish in Array.pairwise starts do
                for slot in start .. finish - 1 do
                    penaltyFactors[slot] <- penaltyFactors[slot] * sqrt (float (finish - start))

        let view (factor: float) (feature: int) : View =
            let isScaled = settings.Standardize && deviations[feature] > 0.0

            View.create
                feature
                (if settings.Intercept then means[feature] else 0.0)
                ((if isScaled then 1.0 / deviations[feature] else 1.0) / factor)

        // A matrix reads as all zeros in the column after its last.
        let ones = View.create means.Length (-1.0) 1.0

        {
            Views =
                Array.concat
                    [
                        Array.map2 view penaltyFactors penalized
                        Array.map (view 1.0) kept
                        if withOnes then
                            [| ones |]
                    ]
            IsCentred = settings.Intercept
            Means = means
            PenalizedSlots = penalized.Length
            PenaltyFactors = penaltyFactors
            GroupStarts = Option.map snd grouped
        }
