namespace Slope.Core

open System

/// How many of the coefficients a level of the penalty covers.
[<RequireQualifiedAccess>]
type Split =
    /// A number of them: the paper's k.
    | Top of count: int
    /// A share of them: the paper's s.
    | Fraction of fraction: float

/// The non-increasing weights of a sorted-L1 penalty, before λ multiplies them.
[<RequireQualifiedAccess>]
type Shape =
    /// Every weight is 1.
    | Lasso
    /// 1 on the largest coefficients, and the ratio λ₂/λ₁ on the rest.
    | TwoLevel of ratio: float * split: Split
    /// Each weight covers the next coefficients by size, and `rest` covers those that remain.
    | Levels of levels: (float * Split) list * rest: float
    /// Benjamini–Hochberg: weight i of p is Φ⁻¹(1 − iq/2p).
    | Bh of q: float
    /// The BH weights, raised to allow for the variance that estimation adds with this many rows. None takes the number
    /// of rows from the data.
    | Gaussian of q: float * rows: int option
    /// Weight i of p is 1 − 0.99(i − 1)/p.
    | Uniform
    /// Weight i of p is θ₁ + θ₂(p − i).
    | Oscar of theta1: float * theta2: float
    /// One weight for each coefficient.
    | Custom of weights: float list

module internal ShapeChecks =
    /// Fractions that add up to 1 in decimal can pass it by this much in binary.
    [<Literal>]
    let private FractionRounding = 1e-12

    let checkSplit (split: Split) : Result<unit, SlopeError> =
        match split with
        | Split.Top count -> requireCount "top" "The top" count
        | Split.Fraction fraction -> requireFraction "split" "The split" fraction

    let private checkSequence (argument: string) (weights: float[]) : Result<unit, SlopeError> =
        result {
            do!
                weights
                |> requireEach (fun weight -> Double.IsFinite weight && weight >= 0.0) argument (fun index ->
                    $"The penalty's {argument} must be finite and not negative, but number {index + 1} is {show weights[index]}.")

            do!
                Array.pairwise weights
                |> requireEach (fun (earlier, later) -> later <= earlier) argument (fun index ->
                    $"The penalty's {argument} must not rise, but {show weights[index + 1]} follows {show weights[index]}.")

            return!
                require
                    (weights.Length > 0 && weights[0] > 0.0)
                    argument
                    $"The first of the penalty's {argument} must be positive."
        }

    let private checkLevels (levels: (float * Split) list) (rest: float) : Result<unit, SlopeError> =
        let share (_: float, split: Split) : float =
            match split with
            | Split.Fraction fraction -> fraction
            | Split.Top _ -> 0.0

        result {
            do! checkSequence "levels" [| yield! List.map fst levels; rest |]
            let! _ = levels |> List.map (snd >> checkSplit) |> allOk

            return!
                require
                    (List.sumBy share levels <= 1.0 + FractionRounding)
                    "levels"
                    "The fractions of the levels add up to more than 1."
        }

    let private checkRate (q: float) : Result<unit, SlopeError> = requireProperFraction "q" "q" q

    let check (shape: Shape) : Result<unit, SlopeError> =
        match shape with
        | Shape.Lasso
        | Shape.Uniform -> Ok()
        | Shape.TwoLevel(ratio, split) ->
            requireFraction "ratio" "The ratio λ₂/λ₁" ratio
            |> Result.bind (fun () -> checkSplit split)
        | Shape.Levels(levels, rest) -> checkLevels levels rest
        | Shape.Bh q -> checkRate q
        | Shape.Gaussian(q, rows) ->
            require (Option.forall (fun count -> count >= 1) rows) "rows" "The Gaussian shape needs at least 1 row."
            |> Result.bind (fun () -> checkRate q)
        | Shape.Oscar(theta1, theta2) ->
            require
                (theta1 >= 0.0
                 && theta2 >= 0.0
                 && theta1 + theta2 > 0.0
                 && Double.IsFinite(theta1 + theta2))
                "theta"
                $"OSCAR's θ₁ and θ₂ must be finite, not negative and not both 0, but they are {show theta1} and {show theta2}."
        | Shape.Custom weights -> checkSequence "weights" (Array.ofList weights)
