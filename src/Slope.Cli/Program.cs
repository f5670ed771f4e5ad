using System.Text;
using Slope.Cli;

using var signals = new Signals();
var utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);

// The console's streams pass over a closed pipe, and throw for a full disk.
var output = new StreamWriter(Console.OpenStandardOutput(), utf8, bufferSize: 1 << 16) { NewLine = "\n" };
var error = new StreamWriter(Console.OpenStandardError(), utf8) { NewLine = "\n", AutoFlush = true };
try
{
    int code = SlopeTool.Run(args, new Terminal(Console.OpenStandardInput(), output, error, !Console.IsErrorRedirected, signals.Cancellation));
    return signals.ExitCode ?? code;
}
catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
{
    // Standard error cannot be written either, so only the exit code is left to say so.
    return 2;
}
