/// Chooses the variables that an iteration looks at. A wrong choice costs time only: the certificate sees them all.
module internal Slope.Core.WorkingSet

open System
open System.Runtime.CompilerServices

/// The cut-off is estimated from a sample that has about this many values below it.
[<Literal>]
let private SampledBelow = 24

/// The indices of about `budget` of the smallest margins, and of every margin below `sure`.
[<MethodImpl(Lanes.Hot)>]
let nearest (budget: int) (sure: float) (margins: ReadOnlySpan<float>) : int[] =
    let cutOff =
        if budget >= margins.Length then
            infinity
        else
            // An odd stride does not keep meeting the same class of a multinomial model with 2 or 4 classes.
            let stride = budget / SampledBelow ||| 1
            let sample = Array.zeroCreate<float>((margins.Length + stride - 1) / stride)

            for i in 0 .. sample.Length - 1 do
                sample[i] <- margins[i * stride]

            max sure (Selection.smallestAt (min (sample.Length - 1) (budget / stride)) (Span sample))

    let chosen = ResizeArray<int>(min margins.Length (2 * budget))

    for index in 0 .. margins.Length - 1 do
        if margins[index] <= cutOff then
            chosen.Add index

    chosen.ToArray()
