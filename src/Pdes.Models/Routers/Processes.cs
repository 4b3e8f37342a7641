namespace Pdes.Models.Routers;

readonly struct Host : IProcess<Packet>
{
    public void Start(ref Context<Packet> sim) =>
        sim.Send(sim.Self, sim.Random.Sample(sim.Model<RoutersModel>().Gap), Packet.Reminder);

    [MethodImpl(AggressiveOptimization)]
    public void Handle(in Packet message, ref Context<Packet> sim)
    {
        var model = sim.Model<RoutersModel>();
        if (message.Destination == sim.Self)
        {
            sim.Add(model.Delivered, 1);
            sim.Add(model.Latency, sim.Now - message.Created);
            sim.Add(model.Hops, message.Hops);
            sim.Count(model.Latencies, sim.Now - message.Created, sim.Now);
            sim.Digest(message.Created);
            return;
        }

        int router = model.RouterOf(sim.Self);
        int subnet = sim.Random.NextDouble() < model.LocalShare ? router : sim.Random.Next(model.Subnets);
        long transmission = sim.Random.Sample(model.Transmission);
        int destination = model.FirstHostOf(subnet) + sim.Random.Next(model.HostsPerSubnet);
        var packet = new Packet(sim.Now, transmission, destination, Hops: 0);
        sim.Add(model.Generated, 1);
        sim.Send(router, sim.Random.Sample(model.LanDelay), packet);
        Start(ref sim);
    }
}

/// <summary>
/// One FCFS server with a finite buffer. A packet's departure is known as it arrives, so it is sent on at once.
/// </summary>
struct Router : IProcess<Packet>
{
    Line<long> departures;

    [MethodImpl(AggressiveOptimization)]
    public void Handle(in Packet message, ref Context<Packet> sim)
    {
        var model = sim.Model<RoutersModel>();
        while (departures.Count > 0 && departures.At(0, ref sim) <= sim.Now) departures.TakeFirst(ref sim);
        if (message.Hops == model.MaxHops || departures.Count == model.Buffer)
        {
            sim.Add(message.Hops == model.MaxHops ? model.Expired : model.Overflowed, 1);
            sim.Digest(message.Created);
            return;
        }

        long wait = departures.Count == 0 ? 0 : departures.At(departures.Count - 1, ref sim) - sim.Now;
        long stay = Math.Min(wait + sim.Random.Sample(model.Service) + message.Transmission, TimeScale.MaxTicks);
        departures.Add(sim.Now + stay, ref sim);
        sim.Add(model.Forwarded, 1);
        sim.Add(model.Waited, wait);

        int goal = model.RouterOf(message.Destination);
        (int next, Duration delay) = goal == sim.Self
            ? (message.Destination, model.LanDelay)
            : (model.Backbone.NextHop(sim.Self, goal), model.InternetDelay);
        sim.Send(next, stay + sim.Random.Sample(delay), message with { Hops = message.Hops + 1 });
    }
}
