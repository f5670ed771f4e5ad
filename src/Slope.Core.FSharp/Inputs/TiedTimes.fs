/// Treats survival times as tied if they differ only by rounding, as differences of dates or ages can. A Cox model uses
/// only the order of the times, so rounding would otherwise decide who is still at risk. R's survival package does
/// likewise.
module internal Slope.Core.Inputs.TiedTimes

/// √ε: times are tied if they agree in half of their digits.
[<Literal>]
let Tolerance = 1.5e-8

/// Replaces each time by the earliest one that it is tied with. A time near 0 is a difference of larger numbers, so the
/// tolerance is relative to the median time if that is larger.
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
