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
    /// A factor of this size takes 300 MB. Beyond it in both dimensions there are no random effects.
    [<Literal>]
    let MostFactored = 5000

    /// At the first positive κ, the random effects add this share to the noise's variance (κp/n), or less where p < n.
    /// The grid then has 7 values, each 3 times the last.
    [<Literal>]
    let private FirstShare = 0.06

    [<Literal>]
    let private KappaGrowth = 3.0

    [<Literal>]
    let private Kappas = 7

    let isAffordable (design: DesignMatrix) : bool =
        min design.Store.Rows design.PenalizedSlots <= MostFactored

    /// The covariances to choose from, from κ = 0 up. Each is factored when it is first needed, as an n × n or a p × p
    /// matrix, whichever is smaller.
    let covariances (control: Control) (design: DesignMatrix) : Lazy<Covariance>[] =
        let slots = Array.init design.PenalizedSlots id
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
            if isAffordable design then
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
