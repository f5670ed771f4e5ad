/// The solver for ridge alone, whose subproblem is a plain quadratic: conjugate gradients (Hestenes and Stiefel, 1952),
/// with the ridge's diagonal as the preconditioner. The Hessian is then the identity plus a part of rank n at most, and
/// the preconditioned residual's square is twice the duality gap.
module internal Slope.Core.Solvers.ConjugateGradient

open System
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Problems

/// The residual drifts from the true gradient by rounding, so the certificate is taken again after this many steps.
[<Literal>]
let private MaxSteps = 2000

/// The gap is the square of the coefficients' error, so it aims at this power of the tolerance.
[<Literal>]
let private Overshoot = 1.5

/// A likelihood's quadratic model is worth a fall of the gap to this share.
[<Literal>]
let private ModelShare = 1e-3

let improve (isQuadratic: bool) (task: Subproblem) : unit =
    let hessian, point = task.Model.Hessian, task.Coefficients
    let variables = Array.init point.Length id
    let vector () : float[] = Array.zeroCreate point.Length

    let residual, scaled, direction, product =
        Array.copy task.Gradient, vector (), vector (), vector ()

    let image = Array.zeroCreate<float> hessian.ImageLength

    // A free variable has no ridge, so its own curvature stands in.
    let inverse (variable: int) : float =
        if variable < task.Ridge.Length then
            1.0 / task.Ridge[variable]
        else
            hessian.Column(variable, ReadOnlySpan(variables, variable, 1), Span product)
            1.0 / max Factoring.LeastRidge (min task.Ridge[0] product[0])

    let inverses = Array.map inverse variables

    let precondition () : float =
        Array.Clear scaled
        Kernels.addProduct (ReadOnlySpan inverses) (ReadOnlySpan residual) (Span scaled)
        Kernels.dot (ReadOnlySpan residual) (ReadOnlySpan scaled)

    let mutable squares = precondition ()
    let mutable steps = 0
    scaled.CopyTo(direction, 0)

    let target =
        min (0.1 * squares) (task.Objective * task.Tolerance ** Overshoot)
        |> max (if isQuadratic then 0.0 else ModelShare * squares)

    while squares > target && steps < MaxSteps do
        task.Cancellation.ThrowIfCancellationRequested()
        Array.Clear image
        hessian.AddImage(ReadOnlySpan variables, ReadOnlySpan direction, image)
        hessian.Read(image, ReadOnlySpan variables, Span product)
        let curved = Kernels.dot (ReadOnlySpan direction) (ReadOnlySpan product)
        steps <- if curved > 0.0 then steps + 1 else MaxSteps

        if curved > 0.0 then
            Kernels.addScaled (squares / curved) (ReadOnlySpan direction) 0.0 (Span point)
            Kernels.addScaled (-squares / curved) (ReadOnlySpan product) 0.0 (Span residual)
            let next = precondition ()
            Kernels.addScaled (next / squares) (ReadOnlySpan direction) 0.0 (Span scaled)
            scaled.CopyTo(direction, 0)
            squares <- next
