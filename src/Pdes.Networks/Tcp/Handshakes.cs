using Pdes.Networks.Queues;

namespace Pdes.Networks.Tcp;

/// <summary>Passes on the packets that open and close a flow, at its ends and on its way.</summary>
static class Handshakes
{
    public static void PassOn<TQueue>(Packet packet, ref Ports<TQueue> ports, Fabric fabric, ref Context<Packet> sim)
        where TQueue : unmanaged, IQueueDiscipline
    {
        int port = fabric.Routes.PortFor(packet, sim.Self, sim.Now);
        if (packet.Kind == PacketKind.Close)
        {
            if (port >= 0) SendBeside(ports.PlanOf(port, fabric), packet, fabric, ref sim);
            return;
        }

        if (port >= 0) packet.Cargo.Survey = Surveyed(packet, ports.PlanOf(port, fabric));
        ports.Launch(port, packet, isOwn: packet.Source == sim.Self, fabric, ref sim);
    }

    static void SendBeside(in PortPlan port, in Packet packet, Fabric fabric, ref Context<Packet> sim) =>
        sim.SendOver(port.Wire, fabric.Network.LookaheadOf(port.Index, port.Delay), packet);

    static PathSurvey Surveyed(in Packet packet, in PortPlan port)
    {
        PathSurvey path = packet.Cargo.Survey;
        return packet.Kind == PacketKind.Syn
            ? path.There(port.Delay, port.TicksPerByte)
            : path with { Back = path.Back + port.Delay + Network.TicksToSend(packet.Bytes, port.TicksPerByte) };
    }
}
