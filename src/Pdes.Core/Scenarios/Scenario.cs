using System.Globalization;

namespace Pdes.Scenarios;

/// <summary>The models that a program knows, by the name that a scenario's <c>model</c> key gives.</summary>
sealed class ModelCatalog : Dictionary<string, Func<ScenarioKeys, Model>>;

/// <summary>A checked scenario and the model made from it.</summary>
/// <param name="Resolved">The scenario with every default filled in.</param>
sealed record Scenario(string ModelName, Model Model, TableNode Resolved, IReadOnlyList<string> Warnings)
{
    /// <exception cref="ScenarioException">With all that is wrong.</exception>
    public static Scenario Load(TableNode written, ModelCatalog models, IDataFiles? files = null)
    {
        var reading = new Reading(files);
        var keys = new ScenarioKeys(written, "", reading);
        string name = keys.Find("model") is TextNode ? keys.Text("model") : "";
        if (!models.TryGetValue(name, out Func<ScenarioKeys, Model>? create))
        {
            if (name.Length > 0) keys.RejectName("model", name, "model", models.Keys);
            else keys.Expected("model", keys.Find("model"), $"one of {string.Join(", ", models.Keys.Select(known => $"\"{known}\""))}");
            throw new ScenarioException(reading.Errors);
        }

        long seed = keys.Whole("seed", long.MinValue, long.MaxValue, fallback: 1);
        double end = keys.NumberAbove("end", 0), warmup = keys.Number("warmup", fallback: 0);
        if (!keys.HasErrors && warmup >= end) keys.Reject("warmup", $"must be less than end, which is {Show(end)}");
        double? tick = keys.Has("tick") ? keys.NumberAbove("tick", 0) : null;
        Model model = Construct(create, keys);

        TimeScale time = tick is { } given ? new(given) : TimeScale.For(reading.Durations.Select(defined => defined.Duration.Distribution));
        keys.Take("tick", new NumberNode(time.Tick));
        CheckTick(keys, time, end);
        reading.ThrowIfFailed();

        foreach (DefinedDuration defined in reading.Durations) defined.Duration.Bind(time);
        model.Settings = new(seed, time, time.ToTicks(warmup), time.ToTicks(end));
        model.Prepare(keys);
        reading.ThrowIfFailed();
        return new(name, model, keys.Resolved, reading.Warnings);
    }

    static Model Construct(Func<ScenarioKeys, Model> create, ScenarioKeys keys)
    {
        Model model;
        try
        {
            model = create(keys);
        }
        catch (Exception) when (keys.Reading.Errors.Count > 0)
        {
            // The constructor tripped over a stand-in for a wrong value. That value is the news.
            throw new ScenarioException(keys.Reading.Errors);
        }

        foreach (ScenarioKeys table in keys.Reading.Tables) table.RejectUnknownKeys();
        keys.Reading.ThrowIfFailed();
        return model;
    }

    static void CheckTick(ScenarioKeys keys, TimeScale time, double end)
    {
        if (end / time.Tick >= TimeScale.MaxTicks)
            keys.Reject("end", $"{Show(end)} is too many ticks of {Show(time.Tick)}. It fits with tick = {Show(TimeScale.FinestTickFor(end))}");
        else if (time.ToTicks(end) == 0)
            keys.Reject("end", $"{Show(end)} is less than one tick of {Show(time.Tick)}. Set a smaller tick");

        foreach ((Duration duration, ScenarioKeys table, string key) in keys.Reading.Durations)
        {
            double mean = duration.Distribution.Mean;
            if (mean > 0 && mean / time.Tick < 0.999999) table.Reject(key, $"{Show(mean)} is less than one tick of {Show(time.Tick)}. Set a smaller tick");
        }
    }

    static string Show(double value) => value.ToString("G", CultureInfo.InvariantCulture).Replace("E+", "e", StringComparison.Ordinal).Replace('E', 'e');
}
