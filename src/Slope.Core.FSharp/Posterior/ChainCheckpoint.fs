/// The saved form of a chain's stage. Each record's fields are written and read in their order.
module internal Slope.Core.Posterior.ChainCheckpoint

open Slope.Core.Checkpoints

let private write (writer: Writer) (stage: ChainStage) : unit =
    let draw (draw: Draw) : unit =
        let prior = draw.Hyperparameters
        writer.Several(draw.Support, writer.Whole)
        writer.Several(draw.Effects, float >> writer.Number)
        writer.Several(draw.Kept, writer.Number)
        writer.Numbers [ draw.Explained; draw.NoiseVariance; draw.Information ]
        writer.Numbers [ prior.LogOdds; prior.LogSize; prior.Shape ]

    for segment in [ stage.Newer; stage.Older ] do
        writer.Whole segment.Iterations
        writer.Several(segment.Draws, draw)
        writer.Several(segment.Probabilities, writer.Number)

    writer.Numbers [ stage.Elapsed; stage.Next ]

let private read (reader: Reader) : ChainStage =
    let draw () : Draw =
        {
            Support = reader.Several reader.Whole
            Effects = reader.Several(reader.Number >> float32)
            Kept = reader.Several reader.Number
            Explained = reader.Number()
            NoiseVariance = reader.Number()
            Information = reader.Number()
            Hyperparameters =
                {
                    LogOdds = reader.Number()
                    LogSize = reader.Number()
                    Shape = reader.Number()
                }
        }

    let segment () : Segment =
        {
            Iterations = reader.Whole()
            Draws = reader.Several draw
            Probabilities = reader.Several reader.Number
        }

    {
        Newer = segment ()
        Older = segment ()
        Elapsed = reader.Whole()
        Next = reader.Whole()
    }

let ofStage: Codec<ChainStage> = { Write = write; Read = read }
