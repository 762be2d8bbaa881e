// Weka's SimpleKMeans on nominal attributes, with farthest-first seeding, for adapters.py.
import java.util.*;
import java.util.stream.*;
import weka.clusterers.SimpleKMeans;
import weka.core.*;

public class Weka extends SimpleKMeans {
    static String table(Instances rows) {
        return rows.stream().map(x -> Arrays.toString(x.toDoubleArray())).toList().toString();
    }

    static String fit(int[] line) throws Exception {
        int n = line[0], m = line[1], k = line[2], first = line[3];
        int top = Arrays.stream(line).skip(4).max().getAsInt();
        List<String> values = IntStream.rangeClosed(0, top).mapToObj(String::valueOf).toList();
        ArrayList<Attribute> attributes = new ArrayList<>();
        for (int j = 0; j < m; j++) attributes.add(new Attribute("a" + j, values));
        Instances rows = new Instances("rows", attributes, n);
        for (int at = 4; at < line.length; at += m)
            rows.add(new DenseInstance(1, Arrays.stream(line, at, at + m).asDoubleStream().toArray()));

        // It starts from the row that its default seed draws, so the wanted row is put there.
        int drawn = new Random(1).nextInt(n);
        rows.swap(first, drawn);
        Weka model = new Weka();
        model.setNumClusters(k);
        model.setInitializationMethod(new SelectedTag(FARTHEST_FIRST, TAGS_SELECTION));
        model.setPreserveInstancesOrder(true);
        model.setMaxIterations(1000);
        model.buildClusterer(rows);
        int[] labels = model.getAssignments().clone();
        labels[first] = model.getAssignments()[drawn];
        labels[drawn] = model.getAssignments()[first];
        return String.format(
            "{\"labels\":%s,\"modes\":%s,\"cost\":%s,\"seeds\":%s}",
            Arrays.toString(labels), table(model.getClusterCentroids()),
            model.getSquaredError(), table(model.m_initialStartPoints));
    }

    public static void main(String[] arguments) {
        for (Scanner input = new Scanner(System.in); input.hasNextLine(); ) {
            int[] line = Arrays.stream(input.nextLine().split(" ")).mapToInt(Integer::parseInt).toArray();
            try {
                System.out.println(fit(line));
            } catch (Exception error) {
                System.out.println("{\"crash\":\"" + error.getClass().getName() + "\"}");
            }
        }
    }
}
