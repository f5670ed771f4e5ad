// Serves one saved model over HTTP:  ScoringService MODEL [--urls http://localhost:5000]
//   GET  /model    says which columns a record needs.
//   POST /predict  scores one JSON record, or an array of them.
using System.Text.Json;
using ScoringService;
using Slope;

if (args is not [[not '-', ..] modelPath, ..])
{
    Console.Error.WriteLine("Usage: ScoringService MODEL [--urls http://localhost:5000]");
    return 2;
}

SlopeModel model;
try
{
    model = SlopeModel.Load(modelPath);
}
catch (Exception failure) when (failure is IOException or InvalidDataException or UnauthorizedAccessException)
{
    Console.Error.WriteLine(failure.Message);
    return 2;
}

// One scorer serves all requests, because it is safe to share between threads.
Scorer<JsonElement> scorer = model.CreateScorer<JsonElement>();

WebApplicationBuilder builder = WebApplication.CreateSlimBuilder(args[1..]);
builder.Logging.AddFilter("Microsoft.AspNetCore", LogLevel.Warning);
WebApplication app = builder.Build();

app.MapGet("/model", () => Results.Json(new Description(model.TargetName, model.Family, scorer.Columns, model.Categories), Replies.Default.Description));

app.MapPost("/predict", async (HttpRequest request) =>
{
    try
    {
        using JsonDocument body = await JsonDocument.ParseAsync(request.Body, cancellationToken: request.HttpContext.RequestAborted);
        return body.RootElement.ValueKind == JsonValueKind.Array
            ? Results.Json([.. body.RootElement.EnumerateArray().Select(ScoreAt)], Replies.Default.ScoreArray)
            : Results.Json(Score(body.RootElement), Replies.Default.Score);
    }
    catch (Exception failure) when (failure is ArgumentException or JsonException)
    {
        return Results.Json(new Refusal(failure.Message), Replies.Default.Refusal, statusCode: StatusCodes.Status400BadRequest);
    }
});

await app.RunAsync();
return 0;

Score Score(JsonElement record) => new(
    Prediction: model.Intercepts.Count == 1 ? scorer.Predict(record) : null,
    Class: model.ClassLabels.Count > 0 ? scorer.PredictClass(record) : null,
    Probabilities: model.ClassLabels.Count > 0 ? model.ClassLabels.Zip(scorer.PredictProbabilities(record)).ToDictionary() : null,
    Responses: model.ResponseNames.Count > 0 ? model.ResponseNames.Zip(scorer.PredictResponses(record)).ToDictionary() : null,
    Warnings: scorer.FindWarnings(record));

Score ScoreAt(JsonElement record, int index)
{
    try
    {
        return Score(record);
    }
    catch (ArgumentException failure)
    {
        throw new ArgumentException($"Record {index} (counted from 0): {failure.Message}", failure);
    }
}
