/// Notices rows that are not independent: a series, groups of neighbouring rows, or rows whose features are repeated.
/// If m pairs of the n rows have the correlation ρₑ in their noise and ρₓ in a column, the variance of that column's score
/// is too small by a factor of about 1 + 2ρₑρₓm/n. So dependence matters only if the columns share it.
module internal Slope.Core.Discovery.DependentRows

open Slope.Core.Numerics
open Slope.Core.Scaling
open Slope.Core.CrossValidation

/// The least ρₑρₓm/n that counts. A fifth more variance makes a p-value of 1e-4 four times as likely.
[<Literal>]
let private LeastProduct = 0.1

/// ρₑ must also be this many standard errors above 0, which independent rows reach with a chance of 0.13%.
[<Literal>]
let private CriticalValue = 3.0

/// A row is paired with at most this many of its repeats.
[<Literal>]
let private MostRepeats = 3

/// The columns over which ρₓ is averaged.
[<Literal>]
let private SampledColumns = 50

/// Equal rows have projections that agree to within this.
[<Literal>]
let private Rounding = 1e-10

/// Pairs of rows with the same features. They are found by sorting a random combination of the columns.
let private repeats (design: DesignMatrix) : (int * int)[] =
    let random, slots = SeededRandom.stream 0 0, Array.init design.Views.Length id

    let keys =
        DesignMatrix.product design slots (slots |> Array.map (fun _ -> Variates.normal random))

    let order = Array.init keys.Length id |> Array.sortBy (fun row -> keys[row], row)

    [|
        for lag in 1..MostRepeats do
            for place in lag .. order.Length - 1 do
                if keys[order[place]] - keys[order[place - lag]] <= Rounding then
                    order[place - lag], order[place]
    |]

/// The correlation of the residuals of neighbouring rows, or else of repeated rows, if it would mislead the tests.
let find (design: DesignMatrix) (residuals: float[]) : float option =
    let columns =
        Array.init design.PenalizedSlots id
        |> Array.splitInto SampledColumns
        |> Array.map (Array.head >> DesignMatrix.column design)

    let misleading (pairs: (int * int)[]) : float option =
        let correlationOf = Array.map Array.singleton >> Autocorrelation.ofPairs pairs
        let correlation, error = correlationOf residuals
        let pairsPerRow = float pairs.Length / float residuals.Length

        if
            correlation > CriticalValue * error
            && correlation * Array.averageBy (correlationOf >> fst) columns * pairsPerRow > LeastProduct
        then
            Some correlation
        else
            None

    List.tryPick misleading [ Array.pairwise (Array.init residuals.Length id); repeats design ]
