using System.IO.Hashing;
using System.Text.Json;
using MessagePack;
using Pdes.Hosting.CommandLine;
using Pdes.Hosting.Input;
using Pdes.Hosting.Output;
using Pdes.Hosting.Ranks;
using Pdes.Hosting.Reports;

namespace Pdes.Hosting.Commands;

/// <summary>Runs a scenario at every combination of some keys' values. All points have one seed, so they share their random numbers.</summary>
sealed class SweepCommand(ScenarioRequest request, IReadOnlyList<string> vary, RunRequest how) : ICommand
{
    public ExitCode Run(RankSession rank)
    {
        SweepAxis[] axes = [];
        SweepPoint[] points = rank.OnRoot(() => Plan(rank, axes = [.. vary.Select(SweepAxis.Parse)])) ?? [];
        SweepPoint[] missing = Array.FindAll(points, point => point.Result is null);
        if (missing.Length < points.Length) rank.Log.Information("{Done} of {Count} points are in the folder already", points.Length - missing.Length, points.Length);

        new SweepRunner(rank, how).Run(Share(rank, missing), (index, result) =>
        {
            missing[index].Result = result;
            rank.Folder?.Save(new(missing[index].FileName, result));
            rank.Log.Debug("Finished {Point:l}", string.Join(' ', missing[index].Assignments));
        });
        if (!rank.IsRoot) return ExitCode.Completed;

        bool isComplete = Array.TrueForAll(points, point => point.Result is not null);
        string json = ResultJson.Text(writer => Write(writer, axes, points, isComplete));
        using JsonDocument saved = JsonDocument.Parse(json);
        rank.Deliver("sweep.json", json, SweepReport.Summary(saved.RootElement)
            .WriteText, () => [new("sweep.csv", SweepReport.Csv(saved.RootElement))]);
        return isComplete ? ExitCode.Completed : ExitCode.Stopped;
    }

    /// <summary>Checks every point before any runs, and picks up those that an earlier sweep finished.</summary>
    SweepPoint[] Plan(RankSession rank, SweepAxis[] axes)
    {
        var warned = new HashSet<string>();
        return Array.ConvertAll(SweepAxis.Points(axes), assignments =>
        {
            LoadedScenario loaded;
            try
            {
                loaded = rank.Loader.Read(request with { Overrides = [.. request.Overrides, .. assignments] });
            }
            catch (ScenarioException error)
            {
                throw new BadInputException(assignments.Aggregate(error.Message, (message, own) => message.Replace($"--set {own}", $"--vary {own}", StringComparison.Ordinal)));
            }

            foreach (string warning in loaded.Scenario.Warnings.Where(warned.Add)) rank.Log.Warning("At {Point:l}: {Warning:l}", string.Join(' ', assignments), warning);
            var point = new SweepPoint(assignments, new(loaded.Packed, SharedArrivals.FamilyOf(loaded.Scenario, how.Options)), $"points/{Identity(loaded):x16}.json");
            point.Result = rank.Folder?.TryReadJson(point.FileName);
            return point;
        });
    }

    /// <summary>All that a point's answer depends on. Exact protocols agree, so which of them ran it does not count.</summary>
    ulong Identity(LoadedScenario loaded)
    {
        Protocol? protocol = how.Options.Protocol is { IsExact: false } statistical ? statistical : null;
        RunOptions options = how.Options with { Protocol = protocol, Partition = null };
        byte[] packedOptions = Packing.Pack((ref writer) => StoredOptions.Write(options, ref writer));
        byte[] build = loaded.Scenario.Model.GetType().Module.ModuleVersionId.ToByteArray();
        return XxHash64.HashToUInt64([.. loaded.Packed, .. packedOptions, .. build]);
    }

    static SweepTask[] Share(RankSession rank, SweepPoint[] missing)
    {
        var reader = new MessagePackReader(rank.Transport.Broadcast(Packing.Pack((ref writer) =>
        {
            foreach (SweepPoint point in missing)
            {
                writer.Write(point.Task.Scenario);
                writer.Write(point.Task.Family);
            }
        })));
        var tasks = new List<SweepTask>();
        while (!reader.End) tasks.Add(new(reader.ReadByteArray(), reader.ReadString()));
        return [.. tasks];
    }

    static void Write(Utf8JsonWriter json, SweepAxis[] axes, SweepPoint[] points, bool isComplete)
    {
        json.WriteStartObject();
        json.WriteNumber("format", ResultJson.Format);
        json.WriteString("status", isComplete ? "completed" : "stopped");
        json.WriteTexts("keys", axes.Select(axis => axis.Key));
        json.WriteObjects("points", points.Where(point => point.Result is not null), point =>
        {
            json.WriteTexts("values", point.Assignments.Select(assignment => assignment.Split('=', 2)[1]));
            json.WritePropertyName("result");
            json.WriteRawValue(point.Result!.TrimEnd());
        });
        json.WriteEndObject();
    }

    sealed record SweepPoint(string[] Assignments, SweepTask Task, string FileName)
    {
        /// <summary>As JSON; null until it has run.</summary>
        public string? Result { get; set; }
    }
}
