using Spectre.Console;

namespace Slope.Cli;

/// <summary>The streams of one run. Results go to <see cref="Out"/>; all else goes to <see cref="Error"/>.</summary>
internal sealed record Terminal(Stream In, TextWriter Out, TextWriter Error, bool ShowsProgress, CancellationToken Cancellation)
{
    public void Note(string message) => Say("note", message);

    public void Warn(string message) => Say("warning", message);

    public void Warn(IEnumerable<string> messages)
    {
        foreach (string message in messages)
        {
            Warn(message);
        }
    }

    public void Fail(string message) => Say("error", message);

    /// <summary>Prints one JSON object.</summary>
    public void WriteJson(Action<Utf8JsonWriter> writeMembers)
    {
        var buffer = new System.Buffers.ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer, new JsonWriterOptions { Indented = true, NewLine = "\n" }))
        {
            json.WriteStartObject();
            writeMembers(json);
            json.WriteEndObject();
        }

        Out.WriteLine(System.Text.Encoding.UTF8.GetString(buffer.WrittenSpan));
    }

    /// <summary>Runs long work, under a progress bar if someone is watching.</summary>
    public T WithProgress<T>(string title, Func<IProgress<double>?, T> work) => ShowsProgress ? UnderBar(title, work) : work(null);

    private void Say(string kind, string message) => Error.WriteLine($"{kind}: {Printing.Plain(FlagNames.Translate(message))}");

    private T UnderBar<T>(string title, Func<IProgress<double>?, T> work) =>
        AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error), Interactive = InteractionSupport.Yes })
            .Progress()
            .AutoClear(true)
            .Start(bar =>
            {
                Error.Flush();
                return work(bar.AddTask(Markup.Escape(title), maxValue: 1));
            });
}
