/// Makes ties of survival times that differ only by rounding, as differences of dates or ages do. A Cox model sees only
/// the order of the times, so rounding would otherwise decide who is still at risk. R's survival package does likewise.
module internal Slope.Core.Inputs.TiedTimes

/// √ε: times are tied if they agree in half of their digits.
[<Literal>]
let Tolerance = 1.5e-8

/// Each time, or the earliest of those that it is tied with. A time near 0 is a difference of larger numbers, so its
/// rounding is measured against the median.
let merge (times: float[]) : float[] =
    let distinct = times |> Array.distinct |> Array.sort
    let earliest = Array.copy distinct

    for i in 1 .. distinct.Length - 1 do
        if
            distinct[i] - distinct[i - 1]
            <= Tolerance * max distinct[i] distinct[(distinct.Length - 1) / 2]
            && distinct[i - 1] >= 0.0
        then
            earliest[i] <- earliest[i - 1]

    times
    |> Array.map (fun time -> earliest[System.Array.BinarySearch(distinct, time)])
