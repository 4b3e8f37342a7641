namespace Pdes.Models.Atm;

/// <summary>What the switch reports.</summary>
static class AtmMetrics
{
    const int MostNotes = 5;

    public static void Summarize(Report report, SwitchModel model)
    {
        Batches cells = report[model.Cells];
        Batches lost = LostIn(report, model);
        Batches accepted = cells - lost;
        Batches busy = accepted * model.Buffer.Service;
        Batches inside = report[model.Waited] + busy;
        report.Count("cells", model.Cells);
        report.Count("lost", model.Lost);
        report.Add("loss_probability", Loss(lost, cells));
        report.Level(inside);
        Estimate occupancy = inside.Plus(report[model.CarriedArea].Total).Per(report.Elapsed);
        report.Add("mean_occupancy", occupancy.Within(0, model.BufferCells));
        report.AddTime("mean_response", (inside * model.Time.Tick).Per(accepted).Within(0, double.MaxValue));
        report.Add("utilization", busy.Plus(report[model.CarriedWork].Total).Per(report.Elapsed).Within(0, 1));
        if (model.Packets is { } packets) OfPackets(report, model, packets);
        else PlotCells(report, model);

        SourceGroup[] named = Array.FindAll(model.Groups, group => group.Name is not null);
        foreach (SourceGroup group in named) OfGroup(report, group.Name!, group.Losses!);
        if (lost.IsRare) NoteFewLosses(report, lost, cells, whose: "");
        else NoteGroups(report, named);
    }

    /// <summary>Groups with unlike limits are split apart, so their tallies may know better than the total.</summary>
    static Batches LostIn(Report report, SwitchModel model) => model.Groups[0].Losses is null
        ? report[model.Lost]
        : model.Groups.Select(group => report[group.Losses!.Lost]).Aggregate((sum, next) => sum + next);

    static void OfGroup(Report report, string name, LossAccount account)
    {
        report.Count($"{name}.cells", account.Offered);
        report.Count($"{name}.lost", account.Lost);
        report.Add($"{name}.loss_probability", Loss(report[account.Lost], report[account.Offered]));
    }

    static void OfPackets(Report report, SwitchModel model, LossAccount packets)
    {
        report.Count("packets", packets.Offered);
        report.Count("lost_packets", packets.Lost);
        report.Add("packet_loss_probability", Loss(report[packets.Lost], report[packets.Offered]));
        PlotOccupancy(report, model, "chance that an arrival finds more");
        if (model.MostCellsAtOnce > model.BufferCells)
        {
            report.Note($"The largest packet has {model.MostCellsAtOnce:N0} cells, "
                + "so it is lost even when the buffer is empty.");
        }
    }

    static void NoteGroups(Report report, SourceGroup[] named)
    {
        foreach (SourceGroup group in named.Where(group => report[group.Losses!.Lost].IsRare).Take(MostNotes))
            NoteFewLosses(report, report[group.Losses!.Lost], report[group.Losses.Offered], $" from {group.Name}");
    }

    static void NoteFewLosses(Report report, Batches lost, Batches cells, string whose)
    {
        if (lost.Total > 0)
        {
            report.Note($"Losses{whose} fell in only {lost.NonZero} of {lost.Count} batches: "
                + $"too few loss episodes to trust the interval. For more, {report.RemedyForRareEvents}.");
        }
        else if (cells.Total > 0)
        {
            report.Note($"No cell of {cells.Total:N0}{whose} was lost. Losses come in clumps, "
                + $"so this gives no bound on the loss probability: {report.RemedyForRareEvents}.");
        }
    }

    static Estimate Loss(Batches lost, Batches offered)
    {
        Estimate loss = lost.Per(offered).Within(0, 1);
        return lost.IsRare ? loss.Distrusted() : loss;
    }

    static void PlotCells(Report report, SwitchModel model)
    {
        PlotOccupancy(report, model, "chance that a cell finds more");
        report.PlotTail(
            "chance that it takes longer", "response time", model.Backlogs, ResponseTime, model.Buffer.Room);

        double ResponseTime(double backlog) => model.Time.ToTime(backlog + model.Buffer.Service);
    }

    static void PlotOccupancy(Report report, SwitchModel model, string name) =>
        report.PlotTail(name, "occupancy", model.Backlogs, backlog => backlog / model.Buffer.Service);
}
