package mainfiles;

import java.nio.file.Files;
import java.nio.file.Paths;
import java.util.ArrayList;
import java.util.List;

/** Takes the place of RABIT in tests, and misbehaves as the property "fault" says. */
public class RABIT {
    public static void main(String[] arguments) throws Exception {
        switch (System.getProperty("fault")) {
            case "crash":
                throw new IllegalStateException("out of order");
            case "exit":
                System.out.println("Included.");
                System.exit(7);
            case "hang":
                Files.createFile(Paths.get(System.getProperty("file")));
                Thread.sleep(120_000);
                break;
            case "memory":
                List<long[]> hoard = new ArrayList<>();
                while (true) hoard.add(new long[100_000]);
            case "nonsense":
                System.out.println("Included (perhaps).");
                break;
            case "lie":
                for (int side = 0; side < 2; side++) {
                    String text = new String(Files.readAllBytes(Paths.get(arguments[side])));
                    int edges = text.split("->").length - 1;
                    long states = java.util.Arrays.stream(text.split("\\["))
                        .skip(1).map(part -> part.split("]")[0]).distinct().count();
                    System.out.printf(
                        "Aut %s: # of Trans. %d, # of States %d.%n", "AB".charAt(side), edges, states);
                }
                System.out.printf("Counterexample:  (01)%nNot included.%n");
                break;
            case "replay":
                for (String line : Files.readAllLines(Paths.get(System.getProperty("file")))) {
                    System.out.println(line);
                }
        }
    }
}
