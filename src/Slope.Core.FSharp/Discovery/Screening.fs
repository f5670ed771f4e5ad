namespace Slope.Core.Discovery

open System.Collections.Concurrent
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Scaling
open Slope.Core.Losses
open Slope.Core.Fitting

/// The few columns that explain the response, and the rules that chose them.
[<NoComparison; NoEquality>]
type internal Screened =
    {
        Model: Tableau
        Rules: StepRules
        /// The variance of the noise, from which the rules' size penalty was set.
        Noise: float
    }

/// Finds the columns that each test adjusts for. A penalized fit proposes them, and a stepwise search keeps those
/// that stand out from the noise. Every family is searched by least squares, which no separation can upset.
module internal Screening =
    /// The lasso's λ, in standard errors. It is low enough to propose signals that mask each other.
    [<Literal>]
    let private Lambda = 2.0

    /// A model keeps a row of p numbers for each of its columns, and at most this many numbers in all. So does the store of
    /// the correlations that have been computed.
    [<Literal>]
    let private MostCells = 10_000_000

    [<Literal>]
    let private MostRounds = 12

    /// The rounds end when the noise variance falls by less than this share.
    [<Literal>]
    let private Convergence = 0.03

    /// Only the support is used, so a rough fit does.
    [<Literal>]
    let private Tolerance = 1e-4

    /// Pruning takes the cube of the number of proposed columns.
    [<Literal>]
    let private MostProposed = 800

    /// With a dozen rows, the usual size penalty would exceed the whole variance, and no column could enter. So a column
    /// that explains this share of the variance always may.
    [<Literal>]
    let private MostPenaltyShare = 0.6

    /// Residuals with less than this share of the response's variance are rounding.
    [<Literal>]
    let private LeastNoise = 1e-10

    /// The floor of any estimate of the noise's variance, given the model of the intercept and the kept columns.
    let leastVariance (baseline: Submodel) : float =
        LeastNoise * baseline.ResidualSquares / float baseline.Residuals.Length

    /// The z that one of the p columns is expected to pass by chance, and 2 at least.
    let threshold (setup: SelectionSetup) : float =
        max 2.0 (StandardNormal.tailQuantile (0.5 / float setup.Design.PenalizedSlots))

    /// A model's estimate of the noise's variance: RSS/(n − 1 − members).
    let private noiseOf (setup: SelectionSetup) (model: Tableau) : float =
        model.MeanSquare * float setup.Rows
        / float (setup.Rows - 1 - model.Members.Count)

    /// z²σ²/n, which a column's extra sum of squares over n passes when its z-score passes the threshold z.
    let private sizePenaltyAt (setup: SelectionSetup) (noise: float) : float =
        let df = float (setup.Rows - 1 - setup.Kept.Length)

        min (pown (threshold setup) 2) (MostPenaltyShare * df) * noise
        / float setup.Rows

    /// The kept slots, and the proposed ones that survive backward elimination.
    let private pruned
        (control: Control)
        (setup: SelectionSetup)
        (rules: StepRules)
        (response: float[])
        (proposed: int[])
        : int[] =
        let slots = Array.append setup.Kept proposed

        let gram =
            Gram.compute control.Cancellation (DesignMatrix.restrictedTo slots setup.Design)

        let scores = DesignMatrix.correlations setup.Design slots response
        let model = Tableau((fun k -> Array.take slots.Length gram[k]), scores, 0.0)
        model.AddIndependent(Array.init slots.Length id)
        Stepwise.prune rules model
        [| for index in model.Members -> slots[index] |]

    /// The slots that the penalized fit selects at this variance of the noise, the largest coefficient first.
    let private proposals (setup: SelectionSetup) (fitter: Fitter) (noise: float) : int[] =
        let design = setup.Design
        let lambda = Lambda * sqrt (noise / float setup.Rows)

        let fit = fitter.Solve(Penalty.unchecked lambda Shape.Lasso, Tolerance).Penalized

        let sizes =
            dict (fit.Terms |> Seq.map (fun term -> term.Feature, abs term.Standardized))

        Array.init design.PenalizedSlots id
        |> Array.filter (fun slot -> sizes.ContainsKey design.Views[slot].Column)
        |> Array.sortBy (fun slot -> -sizes[design.Views[slot].Column], slot)
        |> Array.truncate (min MostProposed ((setup.Rows - setup.Kept.Length) / 2))

    let private rulesAt (setup: SelectionSetup) (noise: float) : StepRules =
        let kept, features = setup.Kept.Length, setup.Design.PenalizedSlots

        {
            SizePenalty = sizePenaltyAt setup noise
            Fixed = kept
            // With more than about n/log p columns, a search can fit any response.
            MostMembers =
                kept
                + max
                    1
                    (min (MostCells / features) (int (float (setup.Rows - kept - 1) / max 3.0 (log (float features)))))
            IsAllowed = fun slot -> slot < features
        }

    /// Alternates between selecting a model at a variance of the noise, and estimating that variance from the model, as
    /// the scaled lasso does. Each λ depends on the round before, so the fits follow no grid. The response is centred.
    let run (control: Control) (setup: SelectionSetup) (response: float[]) : Result<Screened, SlopeError> =
        let design = setup.Design
        let all = Array.init design.Views.Length id
        let scores = DesignMatrix.correlations design all response
        let total = Vectors.dot response response / float setup.Rows
        let known = ConcurrentDictionary<int, float[]>()

        let correlationsOf (slot: int) : float[] =
            let compute = DesignMatrix.column design >> DesignMatrix.correlations design all

            if known.ContainsKey slot || known.Count < MostCells / all.Length then
                known.GetOrAdd(slot, compute)
            else
                compute slot

        let modelOf (slots: int[]) : Tableau =
            let model = Tableau(correlationsOf, scores, total)
            model.AddIndependent slots
            model

        let noiseOf (model: Tableau) : float =
            max (LeastNoise * total) (noiseOf setup model)

        let rounds (fitter: Fitter) : Screened =
            let mutable model = modelOf setup.Kept
            let mutable noise = infinity
            let mutable round = 0

            while round < MostRounds && noiseOf model < (1.0 - Convergence) * noise do
                noise <- noiseOf model
                let rules = rulesAt setup noise

                let criterion (model: Tableau) : float =
                    model.MeanSquare + rules.SizePenalty * float model.Members.Count

                // The search starts both from the new proposals and from the last round's model, and the better wins.
                let proposed =
                    proposals setup fitter noise |> pruned control setup rules response |> modelOf

                Stepwise.search control rules proposed
                Stepwise.search control rules model
                model <- List.minBy criterion [ proposed; model ]
                round <- round + 1
                control.Progress(float round / float MostRounds)

            fitter.Release()

            {
                Model = model
                Rules = rulesAt setup noise
                Noise = noise
            }

        setup.ProblemOf control.Cancellation response
        |> Result.bind (fun problem -> Fitter.create problem.Problem control.Cancellation Shape.Lasso)
        |> Result.map rounds

    /// The model's columns, less the kept ones.
    let slots (screened: Screened) : int[] =
        screened.Model.Members |> Seq.skip screened.Rules.Fixed |> Array.ofSeq

    /// The model's columns whose z-scores stay above a multiple of the threshold, as the weaker ones are taken out.
    let strongest (multiple: float) (screened: Screened) : int[] =
        let model = screened.Model.Copy()
        let penalty = multiple * multiple * screened.Rules.SizePenalty

        Stepwise.prune
            { screened.Rules with
                SizePenalty = penalty
            }
            model

        slots { screened with Model = model }

    /// The best model without a cluster. Columns that are correlated with it enter wherever they can replace it.
    let without (control: Control) (setup: SelectionSetup) (cluster: int[]) (screened: Screened) : Screened =
        let banned = Set.ofArray cluster
        let model = screened.Model.Copy()
        slots screened |> Array.filter banned.Contains |> Array.iter model.Remove

        let rules =
            { screened.Rules with
                IsAllowed = fun slot -> screened.Rules.IsAllowed slot && not (banned.Contains slot)
            }

        // Without the cluster the estimated noise may be larger, and the size penalty is set from that. With few rows,
        // the original penalty would let columns that fit by chance replace any signal.
        let currentPenalty () : float =
            max rules.SizePenalty (sizePenaltyAt setup (noiseOf setup model))

        let mutable penalty = infinity

        while currentPenalty () < (1.0 - Convergence) * penalty do
            penalty <- currentPenalty ()
            Stepwise.search control { rules with SizePenalty = penalty } model

        { screened with
            Model = model
            Rules = rules
        }

    /// The size of a column's coefficient over its standard error, in the model or when added to it.
    let zScore (setup: SelectionSetup) (screened: Screened) (slot: int) : float =
        if screened.Model.CanAdd slot || Seq.contains slot screened.Model.Members then
            sqrt (float setup.Rows * screened.Model.ExtraSquares slot / screened.Noise)
        else
            0.0

    /// Some slots, with the largest z-score first.
    let ranked (setup: SelectionSetup) (screened: Screened) (slots: int[]) : int[] =
        slots |> Array.sortBy (fun slot -> -zScore setup screened slot, slot)
