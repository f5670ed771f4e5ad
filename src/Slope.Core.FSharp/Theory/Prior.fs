namespace Slope.Core.Theory

open System
open System.Collections.Concurrent
open Slope.Core
open Slope.Core.Numerics

/// Sorted, distinct values with their probabilities.
[<Sealed>]
type internal AtomTable(atoms: (float * float)[]) =
    let cumulative =
        atoms |> Array.scan (fun total (_, weight) -> total + weight) 0.0 |> Array.tail

    let byBinWidth = ConcurrentDictionary<int, (float * float)[]>()

    let magnitudes =
        atoms |> Array.map (fun (value, weight) -> abs value, weight) |> AtomTable.Merge

    /// The atoms in order, with equal values joined.
    static member Merge(atoms: (float * float)[]) : (float * float)[] =
        let values = Array.map fst atoms
        let weights = Array.map snd atoms
        Array.Sort(values, weights)
        let merged = ResizeArray<float * float>()

        for i in 0 .. values.Length - 1 do
            if i > 0 && values[i] = values[i - 1] then
                merged[merged.Count - 1] <- values[i], snd merged[merged.Count - 1] + weights[i]
            else
                merged.Add((values[i], weights[i]))

        merged.ToArray()

    member _.Atoms: (float * float)[] = atoms
    member val MeanSquare: float = atoms |> Array.sumBy (fun (value, weight) -> weight * value * value)

    member _.Quantile(probability: float) : float =
        let found = Array.BinarySearch(cumulative, probability)
        fst atoms[min (atoms.Length - 1) (if found >= 0 then found else ~~~found)]

    /// The distribution of the magnitudes, with few atoms, for use under Gaussian noise of this standard deviation.
    /// Each bin, at most as wide as the noise, is replaced by its five-point Gauss rule. So a large sample costs no
    /// more than a small one, and expectations change by about 1e-11.
    member _.Condensed(noise: float) : (float * float)[] =
        let condense (exponent: int) =
            magnitudes
            |> Array.groupBy (fun (value, _) -> floor (Math.ScaleB(value, -exponent)))
            |> Array.collect (snd >> Quadrature.condense)

        if magnitudes.Length <= Quadrature.legendre.Length then
            magnitudes
        else
            byBinWidth.GetOrAdd(Math.ILogB noise, condense)

[<RequireQualifiedAccess; NoComparison>]
type internal PriorForm =
    | Atoms of table: AtomTable
    | Uniform of low: float * high: float
    | Normal of mean: float * deviation: float

/// The distribution Π* of the nonzero coefficients. A setting mixes it with an atom at zero.
[<NoComparison; StructuredFormatDisplay("{Printed}")>]
type Prior =
    internal
        {
            Form: PriorForm
        }

    member internal this.Printed: string =
        match this.Form with
        | PriorForm.Uniform(low, high) -> $"uniform from {Summary.number low} to {Summary.number high}"
        | PriorForm.Normal(mean, deviation) ->
            $"normal with mean {Summary.number mean} and deviation {Summary.number deviation}"
        | PriorForm.Atoms table when table.Atoms.Length = 1 -> $"constant {Summary.number (fst table.Atoms[0])}"
        | PriorForm.Atoms table ->
            $"{table.Atoms.Length} values from {Summary.number (fst table.Atoms[0])} to {Summary.number (fst (Array.last table.Atoms))}, with mean square {Summary.number table.MeanSquare}"

    /// A short summary.
    override this.ToString() : string = this.Printed

/// Builds priors, and draws from them.
[<RequireQualifiedAccess>]
module Prior =
    /// How far a sum of probabilities may be from 1.
    [<Literal>]
    let private SumTolerance = 1e-6

    /// Whether a value's size is from 1e-50 to 1e50. Squares of such values, and of their ratios, neither overflow nor
    /// underflow.
    let internal isModerate (value: float) : bool = abs value >= 1e-50 && abs value <= 1e50

    let private isModerateOrZero (value: float) : bool = value = 0.0 || isModerate value

    let private ofAtoms (values: float[]) (weights: float[]) : Result<Prior, SlopeError> =
        let describe (index: int) =
            if values[index] = 0.0 then
                "The prior describes the nonzero coefficients, so it cannot hold 0; epsilon sets the share of zeros."
            else
                $"A value of the prior must be between 1e-50 and 1e50 in size, but one is {show values[index]}."

        result {
            do! require (values.Length > 0) "values" "The prior needs at least one value."
            do! requireEach isModerate "values" describe values
            let total = Array.sum weights

            let atoms =
                Array.map2 (fun value weight -> value, weight / total) values weights
                |> Array.filter (fun (_, weight) -> weight > 0.0)

            return
                {
                    Form = PriorForm.Atoms(AtomTable(AtomTable.Merge atoms))
                }
        }

    /// Every nonzero coefficient has this value.
    let constant (value: float) : Result<Prior, SlopeError> = ofAtoms [| value |] [| 1.0 |]

    /// Each of the values is equally likely.
    let sample (values: float[]) : Result<Prior, SlopeError> =
        ofAtoms values (Array.create values.Length 1.0)

    /// Any discrete prior: nonzero values of either sign, each with its probability.
    let atoms (atoms: (float * float)[]) : Result<Prior, SlopeError> =
        let values, weights = Array.unzip atoms
        let total = Array.sum weights

        let describe (index: int) =
            $"A probability must be from 0 to 1, but one is {show weights[index]}."

        result {
            do! requireEach (fun weight -> weight >= 0.0 && weight <= 1.0) "atoms" describe weights

            do!
                require
                    (abs (total - 1.0) <= SumTolerance)
                    "atoms"
                    $"The atoms' probabilities must add up to 1, but they add up to {show total}."

            return! ofAtoms values weights
        }

    /// Uniform between two values.
    let uniform (low: float) (high: float) : Result<Prior, SlopeError> =
        require
            (isModerateOrZero low && isModerateOrZero high && low < high)
            "high"
            $"A uniform prior needs low < high, each 0 or from 1e-50 to 1e50 in size, but they are {show low} and {show high}."
        |> Result.map (fun () -> { Form = PriorForm.Uniform(low, high) })

    /// Normal, with a mean and a standard deviation.
    let normal (mean: float) (deviation: float) : Result<Prior, SlopeError> =
        result {
            do!
                require
                    (abs mean <= 1e50)
                    "mean"
                    $"A normal prior's mean must be at most 1e50 in size, but it is {show mean}."

            do!
                require
                    (deviation > 0.0 && isModerate deviation)
                    "deviation"
                    $"A normal prior's standard deviation must be from 1e-50 to 1e50, but it is {show deviation}."

            return
                {
                    Form = PriorForm.Normal(mean, deviation)
                }
        }

    /// E Π*².
    let meanSquare (prior: Prior) : float =
        match prior.Form with
        | PriorForm.Atoms table -> table.MeanSquare
        | PriorForm.Uniform(low, high) -> (low * low + low * high + high * high) / 3.0
        | PriorForm.Normal(mean, deviation) -> mean * mean + deviation * deviation

    /// E Π*.
    let internal mean (prior: Prior) : float =
        match prior.Form with
        | PriorForm.Atoms table -> table.Atoms |> Array.sumBy (fun (value, weight) -> value * weight)
        | PriorForm.Uniform(low, high) -> 0.5 * (low + high)
        | PriorForm.Normal(mean, _) -> mean

    /// The prior of a positive multiple of the coefficients.
    let internal scaled (factor: float) (prior: Prior) : Result<Prior, SlopeError> =
        match prior.Form with
        | PriorForm.Atoms table -> ofAtoms (table.Atoms |> Array.map (fst >> (*) factor)) (Array.map snd table.Atoms)
        | PriorForm.Uniform(low, high) -> uniform (factor * low) (factor * high)
        | PriorForm.Normal(centre, deviation) -> normal (factor * centre) (factor * deviation)

    /// The quantile at a probability strictly between 0 and 1. At a uniform random one, it is a draw from the prior.
    let quantile (prior: Prior) (probability: float) : float =
        match prior.Form with
        | PriorForm.Atoms table -> table.Quantile probability
        | PriorForm.Uniform(low, high) -> low + probability * (high - low)
        | PriorForm.Normal(mean, deviation) -> mean - deviation * StandardNormal.tailQuantile probability

    /// A random effect. The quantile is taken at the middle of one of 2³⁰ equal parts of (0, 1), so never at 0 or 1.
    let internal draw (random: Random) (prior: Prior) : float =
        quantile prior (Math.ScaleB(float (random.Next(1 <<< 30)) + 0.5, -30))
