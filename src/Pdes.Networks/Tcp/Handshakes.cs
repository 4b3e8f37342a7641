using Pdes.Networks.Queues;

namespace Pdes.Networks.Tcp;

/// <summary>Passes on the packets that open and close a flow, at its ends and on its way.</summary>
static class Handshakes
{
    public static void PassOn<TQueue>(Packet packet, ref Ports<TQueue> ports, Site site, ref Context<Packet> sim)
        where TQueue : unmanaged, IQueueDiscipline
    {
        int port = site.Routes.PortFor(packet, sim.Now);
        if (packet.Kind == PacketKind.Close)
        {
            if (port >= 0) SendBeside(site.Ports[port], packet, site, ref sim);
            return;
        }

        if (port >= 0) packet.Cargo.Survey = Surveyed(packet, site.Ports[port]);
        ports.Launch(port, packet, isOwn: packet.Source == sim.Self, site, ref sim);
    }

    static void SendBeside(in PortPlan port, in Packet packet, Site site, ref Context<Packet> sim) =>
        sim.Send(port.Peer, site.Network.LookaheadOf(port.Index, port.Delay), packet);

    static PathSurvey Surveyed(in Packet packet, in PortPlan port)
    {
        PathSurvey path = packet.Cargo.Survey;
        return packet.Kind == PacketKind.Syn
            ? path.There(port.Delay, port.TicksPerByte)
            : path with { Back = path.Back + port.Delay + Network.TicksToSend(packet.Bytes, port.TicksPerByte) };
    }
}
