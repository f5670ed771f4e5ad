namespace Slope.Core.Discovery

open System
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Scaling
open Slope.Core.Losses

/// Σ = I + κ·ZZᵀ/n: the covariance of the response over σ², if each of the columns Z has a random effect of variance
/// κσ²/n, like the polygenic term in genetics. Such effects are too weak to select, yet their sum misleads a plain test.
[<NoComparison; NoEquality>]
type internal Covariance =
    {
        Kappa: float
        /// Σ⁻¹·vector.
        Solve: float[] -> float[]
        LogDeterminant: float
    }

/// The linear mixed model with such random effects, and with a submodel's columns X as fixed effects.
[<NoComparison; NoEquality>]
type internal MixedModel =
    {
        /// P·vector, for P = Σ⁻¹ − Σ⁻¹X(XᵀΣ⁻¹X)⁻¹XᵀΣ⁻¹.
        Project: float[] -> float[]
        /// The factor of XᵀΣ⁻¹X.
        Factor: Cholesky
    }

module internal MixedModel =
    /// All columns get random effects if their Gram matrix takes at most this many products, as at 5,000 × 5,000.
    [<Literal>]
    let private MostWork = 1.25e11

    /// Otherwise this many evenly spaced ones do. They still show which rows are related.
    [<Literal>]
    let private SampledColumns = 2000

    /// At the first positive κ, the random effects add this share to the noise's variance (κp/n), or less where p < n.
    /// The grid then has 7 values, each 3 times the last.
    [<Literal>]
    let private FirstShare = 0.06

    [<Literal>]
    let private KappaGrowth = 3.0

    [<Literal>]
    let private Kappas = 7

    /// The slots that have random effects.
    let randomSlots (design: DesignMatrix) : int[] =
        let rows, slots = float design.Store.Rows, Array.init design.PenalizedSlots id

        if rows * float slots.Length * min rows (float slots.Length) <= MostWork then
            slots
        else
            Array.splitInto SampledColumns slots |> Array.map Array.head

    /// The covariances to choose from, from κ = 0 up. Each is factored when it is first needed, as an n × n or a p × p
    /// matrix, whichever is smaller.
    let covariances (control: Control) (design: DesignMatrix) : Lazy<Covariance>[] =
        let slots = randomSlots design
        let rows = design.Store.Rows
        let isWide = slots.Length >= rows

        let gram =
            lazy
                ((if isWide then Gram.ofRows else Gram.compute)
                    control.Cancellation
                    (DesignMatrix.restrictedTo slots design))

        let at (kappa: float) : Covariance =
            let column (k: int) : float[] =
                control.Cancellation.ThrowIfCancellationRequested()
                let row = gram.Value[k]
                Array.init (k + 1) (fun j -> kappa * row[j])

            let factor = Vectors.factorize (min rows slots.Length) column (fun _ -> 1.0)

            // Woodbury: Σ⁻¹ = I − κ·Z(I + κ·ZᵀZ/n)⁻¹Zᵀ/n.
            let throughColumns (vector: float[]) : float[] =
                let fitted =
                    DesignMatrix.correlations design slots vector
                    |> factor.Solve
                    |> DesignMatrix.product design slots

                Vectors.plus -kappa fitted vector

            {
                Kappa = kappa
                Solve = if isWide then factor.Solve else throughColumns
                LogDeterminant = Vectors.logDeterminant factor
            }

        let first = FirstShare * min 1.0 (float rows / float slots.Length)

        [|
            lazy
                {
                    Kappa = 0.0
                    Solve = id
                    LogDeterminant = 0.0
                }
            for step in 0 .. Kappas - 1 do
                lazy (at (first * pown KappaGrowth step))
        |]

    /// `solved` holds Σ⁻¹ times each of the model's columns.
    let create (covariance: Covariance) (model: Submodel) (solved: float[][]) : MixedModel =
        let factor =
            Vectors.factorizeProducts model.Columns solved (fun k ->
                Vectors.Rounding * Vectors.dot model.Columns[k] solved[k])

        {
            Factor = factor
            Project =
                fun vector ->
                    Array.map (Vectors.dot vector) solved
                    |> factor.Solve
                    |> Vectors.combine (covariance.Solve vector) -1.0 solved
        }

    /// −2 times the restricted log-likelihood, at the best noise variance.
    let deviance (covariance: Covariance) (model: Submodel) : float =
        let mixed = create covariance model (Array.map covariance.Solve model.Columns)
        let squares = Vectors.dot model.Residuals (mixed.Project model.Residuals)

        covariance.LogDeterminant
        + Vectors.logDeterminant mixed.Factor
        + float model.ResidualDf * log (max squares Double.Epsilon)

    /// Chooses κ by restricted maximum likelihood (REML). The first local optimum is taken, so larger κ are never factored.
    let choose (covariances: Lazy<Covariance>[]) (model: Submodel) : Covariance =
        covariances
        |> Seq.map (fun covariance -> covariance.Value, deviance covariance.Value model)
        |> Seq.pairwise
        |> Seq.tryFind (fun ((_, first), (_, second)) -> first <= second)
        |> Option.map (fst >> fst)
        |> Option.defaultWith (fun () -> (Array.last covariances).Value)
