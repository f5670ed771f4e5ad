namespace Slope.Core.Checkpoints

/// Lays a value out as a row of numbers. An array is written as its length, and then its items.
[<Sealed>]
type internal Writer() =
    let numbers = ResizeArray<float>()

    member _.Number(value: float) : unit = numbers.Add value
    member _.Numbers(values: float list) : unit = List.iter numbers.Add values
    member _.Whole(value: int) : unit = numbers.Add(float value)
    member _.Flag(flag: bool) : unit = numbers.Add(if flag then 1.0 else 0.0)

    member this.Several(items: 'T[], write: 'T -> unit) : unit =
        this.Whole items.Length
        Array.iter write items

    member _.ToArray() : float[] = numbers.ToArray()

/// Reads the numbers in the order in which a `Writer` wrote them.
[<Sealed>]
type internal Reader(numbers: float[]) =
    let mutable position = 0

    member _.Number() : float =
        position <- position + 1
        numbers[position - 1]

    member this.Whole() : int = int (this.Number())
    member this.Flag() : bool = this.Number() > 0.0

    member this.Several(read: unit -> 'T) : 'T[] =
        Array.init (this.Whole()) (fun _ -> read ())

/// Saves one kind of value, so that it is rebuilt to the last bit.
[<NoComparison; NoEquality>]
type internal Codec<'T> =
    {
        Write: Writer -> 'T -> unit
        Read: Reader -> 'T
    }

module internal Codec =
    let load (codec: Codec<'T>) (store: IStore) (index: int) : 'T option =
        match store.Read index with
        | [||] -> None
        | numbers -> Some(codec.Read(Reader numbers))

    let save (codec: Codec<'T>) (store: IStore) (index: int) (value: 'T) : unit =
        let writer = Writer()
        codec.Write writer value
        store.Write(index, writer.ToArray())
