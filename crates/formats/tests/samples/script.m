n = 2;
A = [1, ... continued
  -5/2; % first row
 0 4];
q = [1; 2; 3];
