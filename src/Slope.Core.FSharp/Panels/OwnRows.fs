/// Recovers a response from its correlations r with the study's own rows Z. Least squares sees a response only through
/// Zᵀy/n = r and its variance of 1, so any y that has those gives the same fits. With n − 1 or more independent columns
/// there is just one such y, the study's own.
module internal Slope.Core.Panels.OwnRows

open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Scaling

/// The rows count as the study's if they reproduce the z-scores to this root mean square. Four printed digits give 0.0003.
[<Literal>]
let private Agreement = 0.005

/// The iteration ends once its gradient has fallen to this share.
[<Literal>]
let private Tolerance = 1e-14

/// It takes at most this many steps, and keeps a vector over the rows for each, up to this many numbers.
[<Literal>]
let private MostSteps = 3000

[<Literal>]
let private MostCells = 20_000_000

/// The shortest y that comes closest to some correlations, by conjugate gradients on the normal equations. The gradients
/// are kept orthogonal, so that collinear columns do not stall it. Its variance grows at each step, and it stops where that
/// reaches 1 (Steihaug, 1983).
let private shortest (control: Control) (design: DesignMatrix) (correlations: float[]) : float[] =
    let slots, rows = Array.init correlations.Length id, design.Store.Rows

    let y, gradient =
        Array.zeroCreate<float> rows, DesignMatrix.product design slots correlations

    let earlier, least = ResizeArray<float[]>(), Tolerance * Vectors.norm gradient
    let mutable direction = Array.copy gradient
    let mutable isInside = true

    while isInside
          && Vectors.norm gradient > least
          && earlier.Count < min MostSteps (MostCells / rows) do
        control.Cancellation.ThrowIfCancellationRequested()
        let squares = Vectors.dot gradient gradient
        earlier.Add(gradient |> Array.map (fun value -> value / sqrt squares))
        let image = DesignMatrix.correlations design slots direction
        let whole = squares / (float rows * Vectors.dot image image)
        let along, length = Vectors.dot y direction, Vectors.dot direction direction

        let toEdge =
            (sqrt (along * along + length * max 0.0 (float rows - Vectors.dot y y)) - along)
            / length

        isInside <- whole < toEdge
        Vectors.add (min whole toEdge) direction y
        Vectors.add -whole (DesignMatrix.product design slots image) gradient

        for unit in earlier do
            Vectors.add -(Vectors.dot unit gradient) unit gradient

        direction <- Vectors.plus (Vectors.dot gradient gradient / squares) direction gradient

    y

/// Makes up the variance that the columns cannot explain, with a random vector that is orthogonal to them all. None if
/// there is no such vector, or the variance is all there.
let private remainder (control: Control) (design: DesignMatrix) (variance: float) : float[] option =
    let random = SeededRandom.stream 0 0

    let noise =
        design.Weights
        |> Array.map (fun _ -> Variates.normal random)
        |> KeptBasis.residual design.Weights []

    let short =
        noise
        |> Array.map (fun value -> 0.5 * value / sqrt (KeptBasis.meanSquare design.Weights noise))

    let explained =
        DesignMatrix.correlations design (Array.init design.Views.Length id) short
        |> shortest control design

    let left = Vectors.plus -1.0 explained short
    let size = KeptBasis.meanSquare design.Weights left

    Some(left |> Array.map ((*) (sqrt (variance / size))))
    |> Option.filter (fun _ -> size > sqrt Tolerance)

/// A response of variance 1 that has these correlations with the design's slots, if there is one.
let recover (control: Control) (design: DesignMatrix) (correlations: float[]) : float[] option =
    let fitted = shortest control design correlations
    let missing = 1.0 - KeptBasis.meanSquare design.Weights fitted

    let agrees (response: float[]) : bool =
        let misfit =
            DesignMatrix.correlations design (Array.init correlations.Length id) response
            |> Vectors.plus -1.0 correlations

        Vectors.norm misfit * sqrt (float design.Store.Rows / float misfit.Length)
        <= Agreement

    if not (agrees fitted) then
        None
    elif missing < sqrt Tolerance then
        Some fitted
    else
        match remainder control design missing with
        | Some rest -> Some(Vectors.plus 1.0 rest fitted)
        | None -> Some(fitted |> Array.map (fun value -> value / sqrt (1.0 - missing)))
        |> Option.filter agrees
