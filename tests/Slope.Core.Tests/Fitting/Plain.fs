/// The definitions, written as plainly as they can be, to hold the fast code against.
module Slope.Core.Tests.Plain

open Slope.Core

let dot x y = Array.map2 (*) x y |> Array.sum<float>

let magnitudes values =
    values |> Array.map abs<float> |> Array.sortDescending

let norm weights values = dot weights (magnitudes values)

let dualNorm weights values =
    let sums = Array.scan (+) 0.0 >> Array.tail
    Array.map2 (/) (sums (magnitudes values)) (sums weights) |> Array.fold max 0.0

[<TailCall>]
let rec private push blocks (sum, count) =
    match blocks with
    | (above, size) :: rest when above / float size < sum / float count -> push rest (sum + above, count + size)
    | _ -> (sum, count) :: blocks

/// Sort, subtract, pool adjacent violators, and clip at zero.
let prox (weights: float[]) (values: float[]) =
    let order =
        Array.init values.Length id |> Array.sortByDescending (fun i -> abs values[i])

    let blocks =
        order
        |> Array.mapi (fun rank i -> abs values[i] - weights[rank], 1)
        |> Array.fold push []

    let pooled =
        List.rev blocks
        |> List.collect (fun (sum, count) -> List.replicate count (max 0.0 (sum / float count)))

    Array.ofList pooled
    |> Array.permute (Array.get order)
    |> Array.map2 (fun (v: float) size -> float (sign v) * size) values

/// A fitting problem as plain arrays.
[<NoComparison>]
type Table =
    {
        Columns: float[][]
        Response: float[]
        Weights: float[]
        Offsets: float[] option
    }

let private entropy x = if x > 0.0 then x * log x else 0.0

/// The convex conjugate of a family's cumulant.
let private conjugate family mean =
    match family with
    | Family.Gaussian -> mean * mean / 2.0
    | Family.Binomial -> entropy mean + entropy (1.0 - mean)
    | Family.Poisson -> entropy mean - mean
    | Family.Multinomial -> entropy mean
    | _ -> invalidArg (nameof family) "Its link is not canonical."

let linear table (fit: Fit) =
    fit.Intercepts
    |> Array.mapi (fun output intercept ->
        let b = Fit.coefficients output fit

        let offset row =
            table.Offsets |> Option.fold (fun _ offsets -> offsets[row]) 0.0

        Array.transpose table.Columns
        |> Array.mapi (fun row x -> intercept + dot x b + offset row))

let means family (linear: float[][]) =
    let mean row eta =
        match family with
        | Family.Gaussian -> eta
        | Family.Binomial -> 1.0 / (1.0 + exp -eta)
        | Family.Multinomial -> 1.0 / (linear |> Array.sumBy (fun other -> exp (other[row] - eta)))
        | _ -> exp eta

    Array.map (Array.mapi mean) linear

let targets table (fit: Fit) =
    if fit.Family = Family.Multinomial then
        Array.init fit.Intercepts.Length (fun k ->
            table.Response |> Array.map (fun y -> if y = float k then 1.0 else 0.0))
    else
        [| table.Response |]

/// The primal and dual objectives of a fit, and the largest gradient of a coefficient that is not penalized.
let objectives (settings: FitSettings) table (fit: Fit) =
    let w = table.Weights |> Array.map (fun weight -> weight / Array.sum table.Weights)
    let eta, y = linear table fit, targets table fit
    let mu = means fit.Family eta
    let residuals = Array.map2 (Array.map3 (fun w y mu -> w * (y - mu)) w) y mu

    let varies j =
        (Array.zip table.Columns[j] w
         |> Array.filter (snd >> (<) 0.0)
         |> Array.distinctBy fst)
            .Length
            >
            1

    let deviation (x: float[]) =
        (let m = dot w x in sqrt (dot w (x |> Array.map (fun v -> (v - m) ** 2.0))))

    let scale j =
        if settings.Standardize then
            deviation table.Columns[j]
        else
            1.0

    let isUsed j =
        varies j
        || (not settings.Intercept
            && not settings.Standardize
            && dot w table.Columns[j] <> 0.0)

    let kept, penalized =
        [| 0 .. fit.Features - 1 |]
        |> Array.filter isUsed
        |> Array.partition (fun j -> List.contains j settings.Keep)

    let b = Array.init y.Length (fun k -> Fit.coefficients k fit)

    let cells columns =
        Array.allPairs columns [| 0 .. y.Length - 1 |]

    let units =
        match settings.Groups with
        | Some labels ->
            penalized
            |> Array.groupBy (Array.get labels)
            |> Array.map (fun (_, group) -> sqrt (float group.Length), cells group)
        | None -> cells penalized |> Array.map (fun cell -> 1.0, [| cell |])

    let gradient (j, k) =
        dot table.Columns[j] residuals[k] / scale j

    let allowed g =
        if settings.NonNegative then max 0.0 g else g

    let length value unit =
        sqrt (unit |> Array.sumBy (fun cell -> value cell ** 2.0))

    let weights = ok (Penalty.weights units.Length fit.Penalty)

    let penalty =
        norm
            weights
            (units
             |> Array.map (fun (root, unit) -> root * length (fun (j, k) -> b[k][j] * scale j) unit))

    let shrink =
        1.0
        / max
            1.0
            (dualNorm
                weights
                (units
                 |> Array.map (fun (root, unit) -> length (gradient >> allowed) unit / root)))

    let total term =
        Array.allPairs [| 0 .. y.Length - 1 |] [| 0 .. w.Length - 1 |]
        |> Array.sumBy (fun (k, i) -> w[i] * term k i)

    let c = conjugate fit.Family

    let loss =
        total (fun k i -> c (y[k][i]) - c (mu[k][i]) - (y[k][i] - mu[k][i]) * eta[k][i])

    let offset i =
        table.Offsets |> Option.fold (fun _ offsets -> offsets[i]) 0.0

    let step k i = shrink * (y[k][i] - mu[k][i])

    let dual =
        total (fun k i -> c (y[k][i]) - c (y[k][i] - step k i) - step k i * offset i)

    let free =
        Array.append
            (Array.map gradient (cells kept))
            (if settings.Intercept then
                 Array.map Array.sum residuals
             else
                 [||])

    loss + penalty, dual, free |> Array.map abs |> Array.fold max 0.0
