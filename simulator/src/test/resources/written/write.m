% Writes the files in octave/. Run it from this folder: octave-cli write.m
save_header_format_string("# Created by Octave");
cd octave

function paste(name, text)
  file = fopen(name, "w");
  fputs(file, text);
  fclose(file);
end

M = [1.5 -2 0; 0 4 250];
D = diag([2 3]);
S = sparse(M);
R = 0:2:6;
P = eye(3)(:, [2 3 1]);
I = int32([1 -2 3; 4 5 6]);
L = [true false; false true];
U = uint64([1e19 3]);
Z = [1+2i 3];
N = ones(2, 2, 2);
k = 0.25;
note = "12";
C = {1, 2};
sys = struct("A", M, "name", "plant", "inner", struct("k", k));
pair = struct("A", {1, 2});
handle = @(x) x;
LS = sparse(L);

save -text matrix.txt M
save -text diagonal.txt D
save -text sparse.txt S
save -text permutation.txt P
save -text integers.txt I
save -text several.txt M k L note Z N sys
optimize_range(true);
save -text range.txt R
save -text default.mat M k
save -ascii ascii.txt M
save -ascii -double -tabs tabs.txt M
csvwrite("csvwrite.csv", M);
save -v4 v4.mat note M S Z k
save -v6 v6.mat M S D R U I L Z N note C sys pair
save -v7 v7.mat M S D R U I L Z N note C sys pair
save -v7 logical-sparse.mat LS M
save -binary binary.mat M
save -hdf5 hdf5.mat k
save -zip -text zipped.mat M

paste("display.txt", evalc("M"));
paste("mat2str.txt", mat2str(M));
paste("display-diagonal.txt", evalc("D"));
paste("display-sparse.txt", evalc("S"));
wide = reshape(1:40, 20, 2)' + 0.5;
paste("display-wide.txt", evalc("wide"));
fixed_point_format(true);
paste("display-scaled.txt", evalc("M"));

pkg load control
plant = ss([1 0.1; 0 1], [0.005; 0.1], [1 0], 0, 0.1);
G = tf(1, [1 2]);
descriptor = dss([1 2; 3 4], [0; 1], [1 0], 0, [2 0; 0 2]);
holder.plant = plant;
save -v6 objects-v6.mat plant G descriptor holder M
save -v7 objects-v7.mat plant G descriptor holder M
save -text objects.txt plant G descriptor holder M

% Matrix k of As has the entries k.11 to k.22, divided by 10.
As = (reshape(1:3, 1, 1, 3) + [0.11 0.12; 0.21 0.22]) / 10;
Bs = As(:, 1, :);
cube = As(:, :, 1:2);
pair_of_B = Bs(:, :, 1:2);
save -v7 stacks.mat As Bs cube pair_of_B
save -text stacks.txt As Bs cube pair_of_B
