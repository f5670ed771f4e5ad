using System.Globalization;
using System.Security.Cryptography;
using System.Text;

namespace Slope;

/// <summary>
/// The checkpoints of one study, in FOLDER/cells/NAME-HASH/. Each file holds the numbers of one task and a checksum of those, of the
/// task's index and of the study's identity. So a file that is damaged, renamed or from other settings or code is not read.
/// </summary>
internal sealed class CheckpointStore
{
    private const int NameDigits = 16;

    /// <summary>A file longer than this is no checkpoint, and is not read into memory.</summary>
    private const int MostBytes = 1 << 29;

    /// <summary>
    /// Other code may draw or fit differently, whatever its version says. The compiler derives a module's ID from its contents,
    /// so any change to the code that computes a checkpoint changes this.
    /// </summary>
    private static readonly string Build =
        $"version {typeof(CheckpointStore).Assembly.GetName().Version}, build {string.Join(' ', new[] { typeof(CheckpointStore), typeof(Core.Fit), typeof(MathNet.Numerics.SpecialFunctions) }.Select(type => type.Module.ModuleVersionId))}";

    private readonly string path;
    private readonly string key;

    public CheckpointStore(string folder, string name, string settings)
    {
        string identity = $"{name}\n{Build}\n{settings}";
        key = Hash(identity);
        path = Path.Combine(folder, "cells", $"{name}-{key[..NameDigits]}");
        Create(folder, path);
        AtomicFile.WriteText(Path.Combine(path, "settings.txt"), identity);
    }

    /// <summary>The checkpoint, or null if it is not saved whole.</summary>
    public double[]? Read(int index)
    {
        if (new FileInfo(FileOf(index)) is not { Exists: true, Length: <= MostBytes } file
            || File.ReadAllLines(file.FullName) is not [var numbers, var checksum]
            || checksum != Checksum(index, numbers))
        {
            return null;
        }

        return [.. numbers.Split(' ').Select(number => double.Parse(number, CultureInfo.InvariantCulture))];
    }

    public void Write(int index, double[] checkpoint)
    {
        string numbers = string.Join(' ', checkpoint.Select(number => number.ToString("R", CultureInfo.InvariantCulture)));
        AtomicFile.WriteText(FileOf(index), $"{numbers}\n{Checksum(index, numbers)}\n");
    }

    private static string Hash(string text) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)));

    private static void Create(string folder, string path)
    {
        if (folder.Length == 0)
        {
            throw new ArgumentException("The folder for the study has no name.", nameof(folder));
        }

        try
        {
            Directory.CreateDirectory(path);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new IOException($"Cannot save the study in '{folder}': {(File.Exists(folder) ? "it is a file, not a folder." : failure.Message)}", failure);
        }
    }

    private string Checksum(int index, string numbers) => Hash($"{key} {index} {numbers}");

    private string FileOf(int index) => Path.Combine(path, $"{index + 1:D6}.txt");
}
