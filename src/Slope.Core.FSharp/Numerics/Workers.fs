namespace Slope.Core

open System
open System.Runtime.ExceptionServices
open System.Threading
open System.Threading.Tasks

/// The threads, cancellation and progress of a long computation. None of them changes its result.
type Control =
    {
        /// The most threads to use; 0 means one for each core.
        Threads: int
        /// Cancelling raises OperationCanceledException.
        Cancellation: CancellationToken
        /// Receives the finished fraction of the work, from any thread.
        Progress: float -> unit
    }

    /// All cores, no cancellation and no progress.
    static member Default: Control =
        {
            Threads = 0
            Cancellation = CancellationToken.None
            Progress = ignore
        }

/// Runs independent pieces of work in parallel, and derives the controls of a job's parts.
module internal Workers =
    let threads (control: Control) : int =
        if control.Threads > 0 then
            control.Threads
        else
            Environment.ProcessorCount

    /// The same control, with no progress of its own.
    let quiet (control: Control) : Control = { control with Progress = ignore }

    /// The same control for one part of a job: a single thread, and no progress of its own.
    let part (control: Control) : Control =
        { control with
            Threads = 1
            Progress = ignore
        }

    /// One thread, and no progress.
    let serial (cancellation: CancellationToken) : Control =
        { Control.Default with
            Threads = 1
            Cancellation = cancellation
        }

    /// The control for one stage of a job. Its progress from 0 to 1 is reported as progress from `from` to `until`.
    let during (from: float) (until: float) (control: Control) : Control =
        { control with
            Progress = fun share -> control.Progress(from + share * (until - from))
        }

    /// The same control, whose progress never goes back when a stage is repeated.
    let onward (control: Control) : Control =
        let furthest = ref 0.0

        { control with
            Progress =
                fun share ->
                    lock furthest (fun () ->
                        furthest.Value <- max furthest.Value share
                        control.Progress furthest.Value)
        }

    /// The controls of equal parts of a job, which may run at once. The job's progress is the mean of theirs.
    let parts (count: int) (control: Control) : Control[] =
        let shares = Array.zeroCreate<float> count

        Array.init count (fun index ->
            { control with
                Progress =
                    fun share ->
                        lock shares (fun () ->
                            shares[index] <- max shares[index] share
                            control.Progress(Array.average shares))
            })

    /// Array.init on the control's threads. Items start in order, and progress counts the finished ones.
    let init (control: Control) (count: int) (work: int -> 'T) : 'T[] =
        let results = Array.zeroCreate<'T> count
        let next = ref -1
        let finished = ref 0

        let drain () =
            let mutable index = Interlocked.Increment &next.contents

            while index < count do
                control.Cancellation.ThrowIfCancellationRequested()
                results[index] <- work index

                lock finished (fun () ->
                    finished.Value <- finished.Value + 1
                    control.Progress(float finished.Value / float count))

                index <- Interlocked.Increment &next.contents

        match min count (threads control) with
        | 0
        | 1 -> drain ()
        | workers ->
            try
                Parallel.For(0, workers, fun _ -> drain ()) |> ignore
            with :? AggregateException as failure ->
                ExceptionDispatchInfo.Throw failure.InnerExceptions[0]

        results

    /// Array.map on the control's threads.
    let map (control: Control) (work: 'T -> 'U) (items: 'T[]) : 'U[] =
        init control items.Length (Array.get items >> work)

    /// Splits `count` indices into `parts` ranges of equal length, and calls `work part first length` on each in
    /// parallel.
    let stretches (threads: int) (parts: int) (count: int) (work: int -> int -> int -> unit) : unit =
        let start (part: int) : int =
            int (int64 count * int64 part / int64 parts)

        if parts = 1 then
            work 0 0 count
        else
            init
                { Control.Default with
                    Threads = threads
                }
                parts
                (fun part -> work part (start part) (start (part + 1) - start part))
            |> ignore
