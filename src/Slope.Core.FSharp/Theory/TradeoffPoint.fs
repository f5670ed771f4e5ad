namespace Slope.Core.Theory

open Slope.Core

/// The least FDP that one family of penalties has at a TPP.
[<NoComparison; StructuredFormatDisplay("{Printed}")>]
type Frontier =
    {
        /// The least FDP.
        Fdp: float
        /// The largest feasible zero-threshold, which gives that FDP.
        ZeroThreshold: float
        /// The MSE there, in the setting's units. None over all priors.
        Mse: float option
        /// The effective penalty that attains it. For the general SLOPE it is −H′/H, made monotone.
        Effective: EffectivePenalty
        /// The law of |π + Z| there. The effective penalty at its quantiles is the normalized penalty.
        Observation: Observation
    }

    member internal this.Printed: string =
        let mse =
            this.Mse |> Option.fold (fun _ value -> $", MSE {Summary.number value}") ""

        $"FDP {Summary.number this.Fdp}, zero-threshold {Summary.number this.ZeroThreshold}{mse}"

    /// A short summary.
    override this.ToString() : string = this.Printed

/// A prior and a 2-level penalty that attain, or approach, a point of the curve over all priors.
/// With σ = 0 they have τ = 1, so the prior is normalized as well.
[<StructuredFormatDisplay("{Printed}")>]
type Witness =
    {
        /// The nonzero atoms, each with its probability. An atom of 1e-6 stands for a vanishing signal.
        Atoms: (float * float)[]
        /// α₁, α₂ and h.
        Eta: LimitingFunction
        /// The penalty ⟨λ₁, λ₂; s⟩ on the paper's scale.
        Penalty: Penalty
    }

    member internal this.Printed: string =
        let atom (value: float, share: float) : string =
            $"{Summary.number value} with probability {Summary.number share}"

        Summary.lines
            [
                $"Prior: {Summary.firstFew (Seq.map atom this.Atoms)}"
                $"Penalty: {this.Penalty}"
            ]

    /// A short summary.
    override this.ToString() : string = this.Printed

/// The least FDPs at one TPP.
[<NoComparison; StructuredFormatDisplay("{Printed}")>]
type TradeoffPoint =
    {
        /// The TPP.
        Tpp: float
        /// The lasso, if it reaches this TPP.
        Lasso: Frontier option
        /// The highest FDP of the lasso at this TPP: that of chance, or of selecting n features. None for a fixed prior.
        LassoCeiling: float option
        /// Two levels.
        TwoLevel: Frontier
        /// A lower bound for every SLOPE shape.
        General: Frontier
        /// The upper bound for the general SLOPE of Bu, Klusowski, Rush and Su. None for a fixed prior.
        GeneralUpper: float option
        /// What attains the 2-level FDP. None for a fixed prior, where a design gives the penalty.
        Witness: Witness option
    }

    member internal this.Cells: string[] =
        Array.map
            Summary.optional
            [|
                Some this.Tpp
                Option.map (fun (lasso: Frontier) -> lasso.Fdp) this.Lasso
                Some this.TwoLevel.Fdp
                Some this.General.Fdp
            |]

    member internal this.Printed: string =
        let cells = this.Cells
        $"TPP {cells[0]}: FDP {cells[1]} for the lasso, {cells[2]} for two levels, {cells[3]} for general SLOPE"

    /// A short summary.
    override this.ToString() : string = this.Printed

/// Trade-off curves.
[<NoComparison; StructuredFormatDisplay("{Printed}")>]
type TradeoffCurves =
    {
        /// ε, the share of the coefficients that are not zero.
        Epsilon: float
        /// δ = n/p.
        Delta: float
        /// The highest TPP of the lasso on these curves, if it is below 1.
        LassoLimit: float option
        /// The highest TPP of the lasso over all priors. There is none for δ ≥ 1 or ε ≤ ε*.
        DonohoTannerLimit: float option
        /// ε*(δ), the share of nonzero coefficients above which the lasso cannot find them all. It is 1 for δ ≥ 1.
        CriticalSparsity: float
        /// One point for each TPP asked for, in that order.
        Points: TradeoffPoint[]
    }

    member internal this.Printed: string =
        Summary.lines
            [
                $"""The least FDP at {Summary.counted this.Points.Length "TPP"}, for epsilon {Summary.number this.Epsilon} and delta {Summary.number this.Delta}"""
                yield!
                    Summary.table
                        [
                            [| "TPP"; "lasso"; "two levels"; "general" |]
                            yield! Summary.spaced this.Points |> Seq.map _.Cells
                        ]
                for limit in Option.toList this.LassoLimit do
                    $"The lasso cannot pass a TPP of {Summary.number limit}."
            ]

    /// A short summary.
    override this.ToString() : string = this.Printed

/// Which penalties reach a pair of TPP and FDP, for some prior (the paper's complete trade-off theorem).
[<RequireQualifiedAccess>]
type Region =
    /// The lasso does, and so two levels do.
    | Lasso
    /// Two levels do, and the lasso does not.
    | TwoLevelOnly
    /// Neither does.
    | Neither
