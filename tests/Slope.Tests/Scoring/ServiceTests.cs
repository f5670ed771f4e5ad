using System.Diagnostics;
using System.Net;
using System.Reflection;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Slope.Tests.Scoring;

/// <summary>The sample service, over HTTP on localhost. SLOPE_SERVICE names another build of it to test, such as a native one.</summary>
public partial class ServiceTests
{
    [Theory]
    [InlineData("--target yield --rule blend")]
    [InlineData("--target sick --lambda 0.01 --ratio 0.5 --top 2")]
    [InlineData("--target grade --lambda 0.02 --ratio 0.5 --top 2")]
    public async Task ItScoresExactlyAsTheToolDoes(string options)
    {
        using var farm = new FarmModel($"{options} --missing mean");
        using Process service = Start(farm.Path);
        try
        {
            using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = await AddressOf(service) };
            Dictionary<string, object?>[] records = Plot.Records(FarmModel.NewRows);
            JsonElement expected = farm.Predict(FarmModel.NewRows);
            JsonElement replies = await Post(client, JsonSerializer.Serialize(records), HttpStatusCode.OK);

            Assert.Equal(expected.GetProperty("predictions").EnumerateArray().Select(FarmModel.Numbers), replies.EnumerateArray().Select(Numbers));
            if (expected.TryGetProperty("classes", out JsonElement classes))
            {
                Assert.Equal(classes.EnumerateArray().Select(label => label.GetString()), replies.EnumerateArray().Select(reply => reply.GetProperty("class").GetString()));
            }

            Assert.Equal(Numbers(replies[3]), Numbers(await Post(client, JsonSerializer.Serialize(records[3]), HttpStatusCode.OK)));
            Assert.Contains("'a' is 200", replies[Fitting.Farm.Rows].GetProperty("warnings")[0].GetString(), StringComparison.Ordinal);
            Assert.Contains("Record 0 (counted from 0): The record has no field for 'a'", (await Post(client, "[{}]", HttpStatusCode.BadRequest)).GetProperty("error").GetString(), StringComparison.Ordinal);
            await Post(client, "{", HttpStatusCode.BadRequest);
            Assert.Equal("a", JsonElement.Parse(await client.GetStringAsync("model")).GetProperty("columns")[0].GetString());
        }
        finally
        {
            service.Kill();
            await service.WaitForExitAsync();
        }
    }

    private static double[] Numbers(JsonElement reply) =>
        reply.TryGetProperty("prediction", out JsonElement one) ? [one.GetDouble()] : [.. reply.GetProperty("probabilities").EnumerateObject().Select(entry => entry.Value.GetDouble())];

    /// <summary>On a free port, which the service then logs.</summary>
    private static Process Start(string model)
    {
        string built = typeof(ServiceTests).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(entry => entry.Key == "ScoringService").Value!;
        string[] command = Environment.GetEnvironmentVariable("SLOPE_SERVICE") is { } other ? [other] : ["dotnet", built];
        return Process.Start(new ProcessStartInfo(command[0], [.. command[1..], model, "--urls", "http://127.0.0.1:0"]) { RedirectStandardOutput = true })!;
    }

    private static async Task<Uri> AddressOf(Process service)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        while (await service.StandardOutput.ReadLineAsync(patience.Token) is { } line)
        {
            if (Listening().Match(line) is { Success: true } found)
            {
                return new Uri(found.Groups[1].Value);
            }
        }

        throw new InvalidOperationException("The service ended before it listened.");
    }

    private static async Task<JsonElement> Post(HttpClient client, string body, HttpStatusCode status)
    {
        using var content = new StringContent(body);
        using HttpResponseMessage reply = await client.PostAsync("predict", content);
        string text = await reply.Content.ReadAsStringAsync();
        Assert.True(reply.StatusCode == status, $"{reply.StatusCode}: {text}");
        return JsonElement.Parse(text);
    }

    [GeneratedRegex(@"listening on: (http://127\.0\.0\.1:\d+)")]
    private static partial Regex Listening();
}
