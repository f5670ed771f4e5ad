/// Five-point Gauss rules: for an interval, and for a cluster of atoms.
module internal Slope.Core.Numerics.Quadrature

open MathNet.Numerics.Integration

[<Literal>]
let private Order = 5

/// The Gauss–Legendre nodes on [0, 1], each with its weight.
let legendre: struct (float * float)[] =
    let rule = GaussLegendreRule(0.0, 1.0, Order)
    Array.init Order (fun i -> struct (rule.GetAbscissa i, rule.GetWeight i))

/// The Gauss rule of a discrete distribution: at most five atoms with the same first nine moments as the given ones,
/// which must be sorted and distinct. Lanczos steps on diag(values), from the square roots of the probabilities, give the
/// Jacobi matrix, whose eigenvalues are the nodes (Golub and Welsch).
let condense (atoms: (float * float)[]) : (float * float)[] =
    if atoms.Length <= Order then
        atoms
    else
        let low = fst atoms[0]
        let width = fst (Array.last atoms) - low
        let total = Array.sumBy snd atoms
        let values = atoms |> Array.map (fun (value, _) -> (value - low) / width)

        atoms
        |> Array.map (fun (_, weight) -> sqrt (weight / total))
        |> Tridiagonal.lanczos Order (Array.map2 (*) values)
        |> Tridiagonal.eigenvalues
        |> Array.map (fun (node, weight) -> low + width * node, total * weight)
        |> Array.rev
