namespace Pdes.Models.Atm;

/// <summary>
/// A switch with a fitted source. Each of its arrivals follows from the last, so relaxation cannot run it.
/// </summary>
sealed class FittedSwitch(ScenarioKeys keys) : SwitchModel(keys), IRareEventModel, IRestrictedModel
{
    static readonly Amount OneCell = new(Distribution.Constant(1));

    bool IRestrictedModel.IsRestricted => Array.Exists(Groups, group => group.Threshold is not null);

    string IRestrictedModel.Feature => "a threshold beside a fitted source";

    string? IRestrictedModel.Clock => null;

    IReadOnlyList<RareEvent> IRareEventModel.RareEvents => field ??=
    [
        new("", CellsLostBy(Groups[0]))
        {
            Queue = new([.. Groups.Select(FeedOf)], Buffer.Service, BufferCells) { IsWhole = true, FreesUnits = true },
        },
    ];

    protected override void Prepare(ScenarioKeys keys)
    {
        base.Prepare(keys);
        double? load = Sources.Count == 1 ? null : Groups.Sum(group => group.Count * LoadOf(group));
        foreach (SourceGroup group in Groups.Where(group => group.Fit is not null))
        {
            (long, long) Demand(int size, long _, int __, ref RandomStream ___) =>
                (group.CellsIn(size), group.CellsIn(size) * Buffer.Service);
            CheckFit(
                group.Fit!, new(group.Buffer.Room / Buffer.Service + 1, Demand) { CountsUnits = true, Load = load });
        }
    }

    protected override void AddSources(Layout<Signal> layout)
    {
        foreach (SourceGroup group in Groups)
        {
            if (group.Fit is null) layout.Add(group.Count, _ => new SourceProcess());
            else layout.Add(group.Count, copy => new FittedProcess(copy));
        }
    }

    Tally CellsLostBy(SourceGroup group) => group.Losses?.Lost ?? Lost;

    /// <summary>That of one of its sources.</summary>
    double LoadOf(SourceGroup group) =>
        Sources[Array.IndexOf(GroupOfSource, group)].Rate * group.MeanCells * Buffer.Service;

    Feed FeedOf(SourceGroup group)
    {
        Feed feed = group switch
        {
            { Fit: { } fit, SendsPackets: true } =>
                Feed.Of(fit, row => group.CellsIn(fit.SizeOf(row)), Packets!.Lost) with
                {
                    LostUnits = CellsLostBy(group),
                },
            { Fit: { } fit } => new(fit.Gap, OneCell, CellsLostBy(group)) { Fit = fit },
            _ => new(group.Gap!, OneCell, CellsLostBy(group)) { Bursts = group.Bursts },
        };
        return feed with { Count = group.Count };
    }
}

/// <summary>As <see cref="SourceProcess"/>, for a fitted source.</summary>
/// <param name="copy">Its number in its group.</param>
struct FittedProcess(int copy) : IProcess<Signal>
{
    int row;
    long nextArrival;

    public void Start(ref Context<Signal> sim)
    {
        var model = sim.Model<SwitchModel>();
        SourceGroup group = model.GroupOf(SourceProcess.IndexOf(ref sim));
        if (model.IsPaired) sim.Random = group.PairedStream(model, copy);
        (row, nextArrival) = group.Fit!.First(ref sim.Random);
        Handle(new(SignalKind.Wake), ref sim);
    }

    [MethodImpl(AggressiveInlining)]
    public void Handle(in Signal message, ref Context<Signal> sim)
    {
        var model = sim.Model<SwitchModel>();
        SourceGroup group = model.GroupOf(SourceProcess.IndexOf(ref sim));
        FittedSource fit = group.Fit!;
        for (long horizon = sim.Now + 2 * model.Lead; nextArrival < horizon; nextArrival += fit.GapOf(row))
        {
            sim.Send(SwitchModel.SwitchId, nextArrival - sim.Now, group.ArrivalOf(fit.SizeOf(row)));
            row = fit.Next(row, ref sim.Random);
        }

        sim.Send(sim.Self, Math.Max(model.Lead, nextArrival - sim.Now - model.Lead), new(SignalKind.Wake));
    }
}
