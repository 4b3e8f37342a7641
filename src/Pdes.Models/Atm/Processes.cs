using Pdes.TimeParallel;

namespace Pdes.Models.Atm;

/// <summary>
/// A source depends on nothing, so it sends its cells well ahead of their time. That is the model's lookahead.
/// </summary>
struct SourceProcess : IProcess<Signal>
{
    long cell, period, nextCell, burstEnd;

    public void Start(ref Context<Signal> sim)
    {
        OnOffSource source = Laws(ref sim);
        nextCell = source.Gaps[0];
        burstEnd = source.IsBursty ? source.Ons[0] : long.MaxValue;
        Handle(new(SignalKind.Wake), ref sim);
    }

    [MethodImpl(AggressiveInlining)]
    public void Handle(in Signal message, ref Context<Signal> sim)
    {
        OnOffSource source = Laws(ref sim);
        SourceGroup group = sim.Model<SwitchModel>().GroupOf(IndexOf(ref sim));
        long lead = sim.Model<SwitchModel>().Lead;
        long horizon = sim.Now + 2 * lead;
        while (Math.Min(nextCell, burstEnd) < horizon)
        {
            if (nextCell <= burstEnd)
            {
                sim.Send(SwitchModel.SwitchId, nextCell - sim.Now, group.Arrival(cell));
                cell++;
                nextCell += source.Gaps[cell];
            }
            else
            {
                long silence = source.Offs[period];
                period++;
                nextCell += silence;
                burstEnd += silence + source.Ons[period];
            }
        }

        // It sleeps through a silence, which after the end of a recording is for ever.
        long silenceLeft = Math.Min(Math.Min(nextCell, burstEnd), TimeScale.MaxTicks) - sim.Now;
        sim.Send(sim.Self, Math.Max(lead, silenceLeft - lead), new(SignalKind.Wake));
    }

    public static int IndexOf(ref Context<Signal> sim) => sim.Self - (SwitchModel.SwitchId + 1);

    static OnOffSource Laws(ref Context<Signal> sim) => sim.Model<SwitchModel>().Sources[IndexOf(ref sim)];
}

/// <summary>
/// The buffer and its server. Departures need no events, as the time at which the server is free says it all.
/// </summary>
struct SwitchProcess : IProcess<Signal>
{
    long freeAt;

    public readonly void Start(ref Context<Signal> sim) =>
        sim.Send(sim.Self, sim.Model<SwitchModel>().Warmup, new(SignalKind.WarmupEnds), priority: -1);

    [MethodImpl(AggressiveInlining)]
    public void Handle(in Signal message, ref Context<Signal> sim)
    {
        if (message.Kind == SignalKind.WarmupEnds)
        {
            Carry(ref sim, 1);
            return;
        }

        var model = sim.Model<SwitchModel>();
        long wait = Math.Max(0, freeAt - sim.Now);
        int cells = message.Cells;
        SourceGroup? group = model.TellsGroupsApart ? model.Groups[message.Group] : null;
        sim.Add(model.Cells, cells);
        if (group is not null) sim.Add(group.Losses!.Offered, cells);
        if (message.IsPacket) sim.Add(model.Packets!.Offered, 1);
        if (model.IsSampled(sim.Now)) sim.Count(model.Backlogs, wait, sim.Now);
        if ((group?.Buffer ?? model.Buffer).Accepts(wait, cells))
        {
            if (cells == 1) sim.Add(model.Waited, wait);
            else sim.Add(model.Waited, model.Buffer.SumOfWaits(wait, cells));
            freeAt = sim.Now + wait + cells * model.Buffer.Service;
        }
        else
        {
            sim.Add(model.Lost, cells);
            if (group is not null) sim.Add(group.Losses!.Lost, cells);
            if (message.IsPacket) sim.Add(model.Packets!.Lost, 1);
            sim.Digest(0);
        }
    }

    public readonly void Finish(ref Context<Signal> sim) => Carry(ref sim, -1);

    readonly void Carry(ref Context<Signal> sim, int sign)
    {
        var model = sim.Model<SwitchModel>();
        long backlog = Math.Max(0, freeAt - sim.Now);
        sim.Add(model.CarriedWork, sign * backlog);
        sim.Add(model.CarriedArea, sign * model.Buffer.TimeLeftInside(backlog));
    }
}
