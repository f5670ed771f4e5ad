namespace Slope.Core.Discovery

open System.Collections.Concurrent
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Scaling
open Slope.Core.Losses
open Slope.Core.Problems
open Slope.Core.Fitting

/// The few columns that explain the response, and the rules that chose them.
[<NoComparison; NoEquality>]
type internal Screened =
    {
        Model: Tableau
        Rules: StepRules
        /// The variance of the noise, which set the rules' price.
        Noise: float
    }

/// Finds the columns that each test adjusts for. A penalized fit proposes them, and a stepwise search keeps those
/// that stand out from the noise. Two classes are searched by least squares too, which no separation can upset.
module internal Screening =
    /// Two standard errors is low enough to bring in signals that mask each other. Two levels find no more.
    let lasso: Penalty = Penalty.unchecked 2.0 Shape.Lasso

    [<Literal>]
    let private MostRounds = 12

    /// The rounds end when the noise variance falls by less than this share.
    [<Literal>]
    let private Settled = 0.03

    /// Only the support is used, so a rough fit does.
    [<Literal>]
    let private Tolerance = 1e-4

    /// Pruning takes the cube of the number of proposed columns.
    [<Literal>]
    let private MostProposed = 800

    /// With a dozen rows, the usual price would be more than all of the variance. This share of it is always enough.
    [<Literal>]
    let private MostPriceShare = 0.6

    /// Residuals with less than this share of the response's variance are rounding.
    [<Literal>]
    let private LeastNoise = 1e-10

    let leastVariance (baseline: Submodel) : float =
        LeastNoise * Vectors.dot baseline.Residuals baseline.Residuals
        / float baseline.Residuals.Length

    /// The z that one of the p columns is expected to pass by chance, and 2 at least.
    let threshold (candidates: Candidates) : float =
        max 2.0 (StandardNormal.tailQuantile (0.5 / float candidates.Design.PenalizedSlots))

    /// The variance that a model leaves.
    let private noiseOf (candidates: Candidates) (model: Tableau) : float =
        model.MeanSquare * float candidates.Rows
        / float (candidates.Rows - 1 - model.Members.Count)

    let private priceAt (candidates: Candidates) (noise: float) : float =
        let freedom = float (candidates.Rows - 1 - candidates.Kept.Length)

        min (pown (threshold candidates) 2) (MostPriceShare * freedom) * noise
        / float candidates.Rows

    let private withMembers (columns: int[]) (model: Tableau) : Tableau =
        for column in columns do
            if model.CanAdd column then
                model.Add column

        model

    /// The proposed slots that are worth their price beside each other.
    let private pruned
        (control: Control)
        (candidates: Candidates)
        (rules: StepRules)
        (response: float[])
        (proposed: int[])
        : int[] =
        let slots = Array.append candidates.Kept proposed

        let gram =
            Gram.compute control.Cancellation (DesignMatrix.only slots candidates.Design)

        let model =
            Tableau(
                (fun k -> Array.take slots.Length gram[k]),
                DesignMatrix.correlations candidates.Design slots response,
                0.0
            )
            |> withMembers (Array.init slots.Length id)

        Stepwise.prune rules model
        model.Members |> Seq.map (Array.get slots) |> Array.ofSeq

    let private proposals (candidates: Candidates) (fitter: Fitter) (noise: float) : int[] =
        let design = candidates.Design

        let lambda = candidates.Screen.Lambda * sqrt (noise / float candidates.Rows)

        let fit =
            fitter.Solve(Penalty.unchecked lambda candidates.Screen.Shape, Tolerance).Penalized

        let sizes =
            dict (fit.Terms |> Seq.map (fun term -> term.Feature, abs term.Standardized))

        Array.init design.PenalizedSlots id
        |> Array.filter (fun slot -> sizes.ContainsKey design.Views[slot].Column)
        |> Array.sortBy (fun slot -> -sizes[design.Views[slot].Column], slot)
        |> Array.truncate (min MostProposed ((candidates.Rows - candidates.Kept.Length) / 2))

    /// Alternates between the model at a noise level and the noise that it leaves. The response is centred.
    let run (control: Control) (candidates: Candidates) (response: float[]) : Result<Screened, SlopeError> =
        let design = candidates.Design
        let rows, kept = float candidates.Rows, candidates.Kept.Length
        let all = Array.init design.Views.Length id
        let known = ConcurrentDictionary<int, float[]>()

        let correlationsOf (slot: int) : float[] =
            known.GetOrAdd(slot, DesignMatrix.column design >> DesignMatrix.correlations design all)

        let total = Vectors.dot response response / rows

        let empty =
            Tableau(correlationsOf, DesignMatrix.correlations design all response, total)

        let freedom = candidates.Rows - kept - 1

        let noiseOf (model: Tableau) : float =
            max (LeastNoise * total) (noiseOf candidates model)

        let rulesAt (noise: float) : StepRules =
            {
                Price = priceAt candidates noise
                Fixed = kept
                // With more than about n/log p columns, a search can fit any response.
                MostMembers = kept + max 1 (int (float freedom / max 3.0 (log (float design.PenalizedSlots))))
                IsAllowed = fun slot -> slot < design.PenalizedSlots
            }

        let rounds (fitter: Fitter) : Screened =
            let mutable model = withMembers candidates.Kept (empty.Copy())
            let mutable noise = infinity
            let mutable round = 0

            while round < MostRounds && noiseOf model < (1.0 - Settled) * noise do
                noise <- noiseOf model
                let rules = rulesAt noise

                let start =
                    proposals candidates fitter noise |> pruned control candidates rules response

                let fresh = withMembers start (empty.Copy())
                Stepwise.search control rules fresh
                Stepwise.search control rules model

                let cost (model: Tableau) : float =
                    model.MeanSquare + rules.Price * float model.Members.Count

                model <- List.minBy cost [ fresh; model ]
                round <- round + 1
                control.Progress(float round / float MostRounds)

            fitter.Release()

            {
                Model = model
                Rules = rulesAt noise
                Noise = noise
            }

        candidates.ProblemOf control.Cancellation response
        |> Result.bind (fun problem -> Fitter.create problem.Problem control.Cancellation candidates.Screen.Shape)
        |> Result.map rounds

    /// The model's columns, less the kept ones.
    let slots (screened: Screened) : int[] =
        screened.Model.Members |> Seq.skip screened.Rules.Fixed |> Array.ofSeq

    /// The best model without a cluster. Its neighbours come in wherever they can stand in for it.
    let without (control: Control) (candidates: Candidates) (cluster: int[]) (screened: Screened) : Screened =
        let banned = Set.ofArray cluster
        let model = screened.Model.Copy()
        slots screened |> Array.filter banned.Contains |> Array.iter model.Remove

        let rules =
            { screened.Rules with
                IsAllowed = fun slot -> screened.Rules.IsAllowed slot && not (banned.Contains slot)
            }

        // Without the cluster the noise may be larger, and a stand-in must pay that higher price. With few rows, the
        // lower one would let chance columns rebuild any signal.
        let priceNow () : float =
            max rules.Price (priceAt candidates (noiseOf candidates model))

        let mutable price = infinity

        while priceNow () < (1.0 - Settled) * price do
            price <- priceNow ()
            Stepwise.search control { rules with Price = price } model

        { screened with
            Model = model
            Rules = rules
        }

    /// How many standard errors a column's coefficient has, in the model or when added to it.
    let standardErrors (candidates: Candidates) (screened: Screened) (slot: int) : float =
        if screened.Model.CanAdd slot || Seq.contains slot screened.Model.Members then
            sqrt (float candidates.Rows * screened.Model.Worth slot / screened.Noise)
        else
            0.0
